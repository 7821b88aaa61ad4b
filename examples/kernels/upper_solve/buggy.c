#include "kernels.h"

void upper_solve(const struct sparse *u, double *x) {
  // Wrong: back substitution starts from the last column.
  for (int j = 0; j < u->cols; j++) {
    int diagonal = u->starts[j + 1] - 1;
    x[j] /= u->values[diagonal];
    for (int p = u->starts[j]; p < diagonal; p++) x[u->indices[p]] -= u->values[p] * x[j];
  }
}

#include "kernels.h"

void upper_solve(const struct sparse *u, double *x) {
  for (int j = u->cols - 1; j >= 0; j--) {
    int diagonal = u->starts[j + 1] - 1;
    x[j] /= u->values[diagonal];
    for (int p = u->starts[j]; p < diagonal; p++) x[u->indices[p]] -= u->values[p] * x[j];
  }
}

#include "kernels.h"

void lower_solve(const struct sparse *l, double *x) {
  for (int i = 0; i < l->rows; i++) {
    int diagonal = l->starts[i + 1] - 1;
    for (int p = l->starts[i]; p < diagonal; p++) x[i] -= l->values[p] * x[l->indices[p]];
    x[i] /= l->values[diagonal];
  }
}

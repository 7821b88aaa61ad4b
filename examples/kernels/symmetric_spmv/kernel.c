#include "kernels.h"

void symmetric_spmv(const struct sparse *a, const double *x, double *y) {
  for (int i = 0; i < a->rows; i++) y[i] = 0;
  for (int j = 0; j < a->cols; j++)
    for (int p = a->starts[j]; p < a->starts[j + 1]; p++) {
      int i = a->indices[p];
      y[i] += a->values[p] * x[j];
      if (i != j) y[j] += a->values[p] * x[i];
    }
}

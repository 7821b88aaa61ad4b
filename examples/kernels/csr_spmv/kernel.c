#include "kernels.h"

void csr_spmv(double alpha, const struct sparse *a, const double *x, double beta, double *y) {
  for (int i = 0; i < a->rows; i++) {
    double sum = 0;
    for (int p = a->starts[i]; p < a->starts[i + 1]; p++) sum += a->values[p] * x[a->indices[p]];
    y[i] = alpha * sum + beta * y[i];
  }
}

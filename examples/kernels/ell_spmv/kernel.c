#include "kernels.h"

void ell_spmv(int rows, int width, const int *columns, const double *values, const double *x, double *y) {
  for (int i = 0; i < rows; i++) y[i] = 0;
  for (int slot = 0; slot < width; slot++)
    for (int i = 0; i < rows; i++) {
      int p = slot * rows + i;
      if (columns[p] < 0) continue;
      y[i] += values[p] * x[columns[p]];
    }
}

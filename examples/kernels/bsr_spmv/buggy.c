#include "kernels.h"

void bsr_spmv(const struct sparse *a, int size, const double *x, double *y) {
  for (int i = 0; i < a->rows; i++)
    for (int p = a->starts[i]; p < a->starts[i + 1]; p++) {
      // Wrong: a block has size * size values.
      const double *block = a->values + p * size;
      for (int r = 0; r < size; r++)
        for (int c = 0; c < size; c++) y[i * size + r] += block[r * size + c] * x[a->indices[p] * size + c];
    }
}

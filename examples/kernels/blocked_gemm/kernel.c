#include "kernels.h"

void blocked_gemm(int m, int k, int n, int block, const real *a, const real *b, real *c) {
  for (int first = 0; first < k; first += block) {
    int end = first + block < k ? first + block : k;
    for (int i = 0; i < m; i++)
      for (int j = 0; j < n; j++)
        for (int p = first; p < end; p++) c[i * n + j] += a[i * k + p] * b[p * n + j];
  }
}

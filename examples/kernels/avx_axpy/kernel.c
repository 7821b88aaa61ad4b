#include <immintrin.h>

#include "kernels.h"

void avx_axpy(int n, double alpha, const double *x, double *y) {
  static const long long masks[8] = {-1, -1, -1, -1, 0, 0, 0, 0};
  for (int i = 0; i < n; i += 4) {
    __m256i mask = _mm256_loadu_si256((const __m256i *)(masks + (n - i < 4 ? 4 - (n - i) : 0)));
    __m256d scaled = _mm256_mul_pd(_mm256_set1_pd(alpha), _mm256_maskload_pd(x + i, mask));
    _mm256_maskstore_pd(y + i, mask, _mm256_add_pd(scaled, _mm256_maskload_pd(y + i, mask)));
  }
}

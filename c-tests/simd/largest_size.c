// expect: verified
// clang: -O0 -mavx2
// clang: -O2 -mavx2
// clang: -O3 -ffast-math -mavx2
// paths: 1
#include "kernels.h"

$input double X[8];

__attribute__((noinline)) double largest_size(int n, const double *x) {
  __m256d best = _mm256_setzero_pd(), sign = _mm256_set1_pd(-0.0);
  for (int i = 0; i < n; i += 4) best = _mm256_max_pd(best, _mm256_andnot_pd(sign, _mm256_loadu_pd(x + i)));
  __m128d half = _mm_max_pd(_mm256_castpd256_pd128(best), _mm256_extractf128_pd(best, 1));
#ifndef LOST_LANE
  half = _mm_max_sd(half, _mm_unpackhi_pd(half, half));
#endif
  return _mm_cvtsd_f64(half);
}

int main(void) {
  double expected = 0;
  for (int i = 0; i < 8; i++) expected = fmax(expected, fabs(X[i]));
  $assert(largest_size(8, X) == expected);
}

// expect: verified
// clang: -O0 -mavx2 -mfma
// clang: -O2 -mavx2 -mfma
// clang: -O3 -ffast-math -mavx2 -mfma
#include "kernels.h"

$input double X[11], Y[11], ALPHA;

__attribute__((noinline)) double dot(int n, const double *x, const double *y) {
  __m256d sum = _mm256_setzero_pd();
  int i = 0;
  for (; i + 4 <= n; i += 4) sum = _mm256_fmadd_pd(_mm256_loadu_pd(x + i), _mm256_loadu_pd(y + i), sum);
#ifdef LONG_MASK
  __m256i tail = first_lanes(n - i + 1);
#else
  __m256i tail = first_lanes(n - i);
#endif
  return sum_of_lanes(_mm256_fmadd_pd(_mm256_maskload_pd(x + i, tail), _mm256_maskload_pd(y + i, tail), sum));
}

__attribute__((noinline)) void axpy(int n, double alpha, const double *x, double *y) {
  for (int i = 0; i < n; i += 4) {
    __m256i live = first_lanes(n - i);
    __m256d old = _mm256_maskload_pd(y + i, live);
    _mm256_maskstore_pd(y + i, live, _mm256_fmadd_pd(_mm256_set1_pd(alpha), _mm256_maskload_pd(x + i, live), old));
  }
}

int main(void) {
  int n = $choose_int(12);
  double *x = copy_of(X, n * sizeof *x), *y = copy_of(Y, n * sizeof *y), expected = 0;
  for (int i = 0; i < n; i++) expected += X[i] * Y[i];
  $assert(dot(n, x, y) == expected);
  axpy(n, ALPHA, x, y);
  for (int i = 0; i < n; i++) $assert(y[i] == ALPHA * X[i] + Y[i]);
  free(x), free(y);
}

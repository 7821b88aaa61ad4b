// expect: verified
// clang: -O0 -mavx2 -mfma
// clang: -O2 -mavx2 -mfma
// clang: -O3 -ffast-math -mavx2 -mfma
// A 4x4 block of C += A B from packed panels, with B rotated through the lanes in place of broadcasts.
#include "kernels.h"

enum { K = 3 };
$input double A[K][4], B[K][4], C[4][4];

__attribute__((noinline)) void kernel(const double *a, const double *b, double *c) {
  __m256d sums[4] = {0};
  for (int k = 0; k < K; k++) {
    __m256d column = _mm256_loadu_pd(a + 4 * k), row = _mm256_loadu_pd(b + 4 * k);
    __m256d crossed = _mm256_permute2f128_pd(row, row, 1);
    sums[0] = _mm256_fmadd_pd(column, row, sums[0]);
    sums[1] = _mm256_fmadd_pd(column, _mm256_permute_pd(row, 5), sums[1]);
    sums[2] = _mm256_fmadd_pd(column, crossed, sums[2]);
#ifdef WRONG_PERMUTATION
    sums[3] = _mm256_fmadd_pd(column, _mm256_permute_pd(crossed, 7), sums[3]);
#else
    sums[3] = _mm256_fmadd_pd(column, _mm256_permute_pd(crossed, 5), sums[3]);
#endif
  }
  for (int j = 0; j < 4; j++) {
    __m256d low = _mm256_blend_pd(sums[j], sums[j ^ 1], 10), high = _mm256_blend_pd(sums[j ^ 2], sums[j ^ 3], 10);
    _mm256_storeu_pd(c + 4 * j, _mm256_add_pd(_mm256_loadu_pd(c + 4 * j), _mm256_blend_pd(low, high, 12)));
  }
}

int main(void) {
  double c[4][4];
  memcpy(c, C, sizeof c);
  kernel(*A, *B, *c);
  for (int j = 0; j < 4; j++)
    for (int i = 0; i < 4; i++) {
      double expected = C[j][i];
      for (int k = 0; k < K; k++) expected += A[k][i] * B[k][j];
      $assert(c[j][i] == expected);
    }
}

// expect: verified
// clang: -O0 -mavx2 -mfma
// clang: -O2 -mavx2 -mfma
// clang: -O3 -ffast-math -mavx2 -mfma
#include "kernels.h"

$input float X[4][2], Y[4][2];

__attribute__((noinline)) void multiply(const float *x, const float *y, float *z) {
  // Each complex number is moved as one double.
  __m256 a = _mm256_castpd_ps(_mm256_loadu_pd((const double *)x)), b = _mm256_loadu_ps(y);
  __m256 crossed = _mm256_mul_ps(_mm256_permute_ps(a, 0xb1), _mm256_movehdup_ps(b));
#ifdef WRONG_SIGNS
  __m256 product = _mm256_fmsubadd_ps(a, _mm256_moveldup_ps(b), crossed);
#else
  __m256 product = _mm256_fmaddsub_ps(a, _mm256_moveldup_ps(b), crossed);
#endif
  __m256i conjugator = _mm256_set1_epi64x(1ULL << 63);
  _mm256_storeu_si256((__m256i *)z, _mm256_xor_si256(_mm256_castps_si256(product), conjugator));
}

int main(void) {
  float z[4][2];
  multiply(*X, *Y, *z);
  for (int i = 0; i < 4; i++) {
    $assert(z[i][0] == X[i][0] * Y[i][0] - X[i][1] * Y[i][1]);
    $assert(-z[i][1] == X[i][0] * Y[i][1] + X[i][1] * Y[i][0]);
  }
}

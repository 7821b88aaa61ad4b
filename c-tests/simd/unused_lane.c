// expect: verified
// clang: -O0 -mavx2
// clang: -O2 -mavx2
// The last lane divides zero by zero. It passes through an array of vectors, and is then masked off.
#include "kernels.h"

$input double X[3], Y[3];
int main(void) {
  for (int i = 0; i < 3; i++) $assume(Y[i] > 0);
  __m256d quotients[2];
  double z[4];
  quotients[1] = _mm256_div_pd(_mm256_maskload_pd(X, first_lanes(3)), _mm256_maskload_pd(Y, first_lanes(3)));
#ifdef IS_STORED
  _mm256_storeu_pd(z, quotients[1]);
#endif
  _mm256_maskstore_pd(z, first_lanes(3), quotients[1]);
  $assert(z[2] * Y[2] == X[2]);
}

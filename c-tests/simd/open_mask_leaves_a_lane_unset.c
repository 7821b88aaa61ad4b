// expect: violated uninitialized
// clang: -O0 -mavx2
#include "kernels.h"

$input double X[4];
int main(void) {
  double kept[4];
  __m256d x = _mm256_loadu_pd(X);
  _mm256_maskstore_pd(kept, _mm256_castpd_si256(x), x);
  $assert(kept[2] < 0); // here
}

// expect: verified
// clang: -O0 -mavx2
// clang: -O2 -mavx2
#include "kernels.h"

$input double X[4];
int main(void) {
  __m256d sizes = _mm256_andnot_pd(_mm256_set1_pd(-0.0), _mm256_loadu_pd(X));
  __m256d largest = _mm256_max_pd(sizes, _mm256_permute_pd(sizes, 5));
  largest = _mm256_max_pd(largest, _mm256_permute2f128_pd(largest, largest, 1));
  int position = __builtin_ctz(_mm256_movemask_pd(_mm256_cmp_pd(sizes, largest, _CMP_EQ_OQ)));
  for (int i = 0; i < 4; i++) $assert(fabs(X[position]) >= fabs(X[i]));
}

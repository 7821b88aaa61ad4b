// expect: verified
// clang: -O0 -mavx512f -mavx512vl
// clang: -O2 -mavx512f -mavx512vl
// clang: -O3 -ffast-math -mavx512f -mavx512vl
// One row of a sparse product, for every length and all column indices.
#include "kernels.h"

$input double VALUES[3], X[3];
$input int COLUMNS[3];

__attribute__((noinline)) double row_product(int n, const double *values, const int *columns, const double *x) {
  __m512d sum = _mm512_setzero_pd();
  for (int k = 0; k < n; k += 8) {
    __mmask8 live = n - k < 8 ? (1 << (n - k)) - 1 : 0xff;
    __m256i indices = _mm256_maskz_loadu_epi32(live, columns + k);
#ifdef WRONG_STRIDE
    indices = _mm256_slli_epi32(indices, 1);
#endif
    __m512d gathered = _mm512_mask_i32gather_pd(_mm512_setzero_pd(), live, indices, x, 8);
    sum = _mm512_fmadd_pd(_mm512_maskz_loadu_pd(live, values + k), gathered, sum);
  }
  return _mm512_reduce_add_pd(sum);
}

int main(void) {
  int n = $choose_int(4);
  for (int k = 0; k < n; k++) $assume(0 <= COLUMNS[k] && COLUMNS[k] < 3);
  double product = row_product(n, VALUES, COLUMNS, X), expected = 0;
  for (int k = 0; k < n; k++) expected += VALUES[k] * X[COLUMNS[k]];
  $assert(product == expected);
}

// expect: verified
// clang: -O0 -mavx512f -mpopcnt
// clang: -O2 -mavx512f -mpopcnt
// clang: -O3 -ffast-math -mavx512f -mpopcnt
// Drops the zeros of a row, and divides by the rest.
#include "kernels.h"

$input double X[3];

int main(void) {
  __m512d x = _mm512_maskz_loadu_pd(7, X);
  __mmask8 nonzero = _mm512_cmpneq_pd_mask(x, _mm512_setzero_pd());
  int count = __builtin_popcount(nonzero), next = 0;
  double *kept = malloc(count * sizeof *kept), inverses[8];
  _mm512_mask_compressstoreu_pd(kept, nonzero, x);
#ifdef UNMASKED_DIVISION
  nonzero = 7;
#endif
  _mm512_storeu_pd(inverses, _mm512_maskz_div_pd(nonzero, _mm512_set1_pd(1), x));
  for (int i = 0; i < 3; i++) $assert(X[i] == 0 ? inverses[i] == 0 : kept[next++] * inverses[i] == 1);
  $assert(next == count);
  free(kept);
}

// expect: violated uninitialized
// args: -O2 -mavx512f
#include <immintrin.h>
#include <symrs.h>

$input double x[8];
$input unsigned char mask;

__attribute__((noinline)) __m512d fetch(const double *from) {
  __m512d unset;
  return _mm512_mask_loadu_pd(unset, mask, from);
}

int main(void) { $assert(fetch(x)[3] == x[3]); }

// expect: violated misaligned
// args: -mavx512f
#include <immintrin.h>
#include <stdlib.h>
#include <symrs.h>

_Alignas(64) double x[16];
$input unsigned char mask;

int main(void) {
  _mm512_mask_store_pd(x + 4, mask, _mm512_setzero_pd()); // here
}

// expect: violated misaligned
// args: -O2
#include <immintrin.h>
#include <stdlib.h>
#include <symrs.h>

_Alignas(16) double x[8];
$input unsigned long i;

int main(void) {
  $assume(i < 6);
  _mm_stream_pd(x + i, _mm_setzero_pd());
}

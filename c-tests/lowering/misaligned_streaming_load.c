// expect: violated misaligned
// args: -msse4.1
#include <immintrin.h>
#include <stdlib.h>
#include <symrs.h>

_Alignas(16) int x[8];

int main(void) {
  _mm_stream_load_si128((__m128i *)(x + 1)); // here
}

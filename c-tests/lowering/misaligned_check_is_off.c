// expect: verified
// args: --no-check misaligned
#include <xmmintrin.h>

_Alignas(16) float x[8];

int main(void) { _mm_store_ps(x + 1, _mm_setzero_ps()); }

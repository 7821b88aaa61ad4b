// expect: verified
// clang: -O0 -mavx2
// clang: -O2 -mavx2
#include "kernels.h"

$input float F[8];
$input double D[4];
int main(void) {
  __m256i halves = _mm256_permutevar8x32_epi32(_mm256_loadu_si256((void *)D), _mm256_setr_epi32(6, 7, 4, 5, 2, 3, 0, 1));
  $assert(((__m256d)halves)[1] == D[2]);
  __m128i low = _mm_loadu_si128((void *)F), high = _mm_loadu_si128((void *)(F + 4));
  __m128 bytes = (__m128)_mm_shuffle_epi8(low, _mm_setr_epi8(12, 13, 14, 15, 8, 9, 10, 11, 4, 5, 6, 7, -1, -1, -1, -1));
  $assert(bytes[0] == F[3] && bytes[3] == 0);
  $assert(((__m128)_mm_alignr_epi8(high, low, 4))[3] == F[4]);
  $assert(((__m128)_mm_srli_epi64(low, 32))[2] == F[3]);
}

// expect: violated division-by-zero
#include <emmintrin.h>
#include <symrs.h>

$input double x;

int main(void) {
  __m128d quotient = _mm_div_pd(_mm_set1_pd(1), _mm_set1_pd(x)); // here
}

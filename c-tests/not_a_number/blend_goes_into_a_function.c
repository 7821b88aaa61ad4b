// expect: violated assertion
// args: -O2 -fno-math-errno
// The argument is a NaN only for other inputs, so here the function must be applied.
#include <emmintrin.h>
#include <math.h>
#include <symrs.h>

$input double X;

int main(void) {
  volatile double padding = NAN;
  const __m128d x = _mm_set1_pd(X), other = _mm_set1_pd(padding + 1);
  volatile __m128d mask = _mm_cmplt_pd(x, _mm_setzero_pd());
  volatile __m128d blend = _mm_or_pd(_mm_and_pd(mask, other), _mm_andnot_pd(mask, x));
  const double result = exp(blend[0]);
  if (X >= 0) $assert(result == X);
}

// expect: verified
// clang: -O0 -g
// clang: -O2
#include <symrs.h>
#include <xmmintrin.h>

$input float X[12], Y;

static __m128 pick(__m128 mask, __m128 yes, __m128 no) { return _mm_or_ps(_mm_and_ps(mask, yes), _mm_andnot_ps(mask, no)); }

int main(void) {
  __m128 where = _mm_setzero_ps();
  float expected = 0;
  for (int i = 1; i < 12; i++) {
    where = pick(_mm_cmpgt_ps(_mm_set1_ps(X[i]), _mm_set1_ps(X[0])), _mm_set1_ps(i), where);
    expected = X[i] > X[0] ? i : expected;
  }
  $assert(_mm_cvtss_f32(where) == expected);
  where = pick(_mm_cmpgt_ps(_mm_set1_ps(Y), _mm_setzero_ps()), _mm_set1_ps(Y), where);
  $assert(_mm_cvtss_f32(where) == (Y > 0 ? Y : expected));
}

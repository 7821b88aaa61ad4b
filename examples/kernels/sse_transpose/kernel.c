#include <xmmintrin.h>

#include "kernels.h"

void sse_transpose(const float *a, float *t) {
  __m128 r0 = _mm_loadu_ps(a), r1 = _mm_loadu_ps(a + 4), r2 = _mm_loadu_ps(a + 8), r3 = _mm_loadu_ps(a + 12);
  __m128 top[2] = {_mm_unpacklo_ps(r0, r1), _mm_unpackhi_ps(r0, r1)};
  __m128 bottom[2] = {_mm_unpacklo_ps(r2, r3), _mm_unpackhi_ps(r2, r3)};
  for (int half = 0; half < 2; half++) {
    _mm_storeu_ps(t + 8 * half, _mm_movelh_ps(top[half], bottom[half]));
    _mm_storeu_ps(t + 8 * half + 4, _mm_movehl_ps(bottom[half], top[half]));
  }
}

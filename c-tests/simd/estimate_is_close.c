// expect: verified
// clang: -O0 -mavx512f
// clang: -O2 -mavx512f
#include "kernels.h"

$input float X;
int main(void) {
  $assume(X > 0);
  // The other lanes are zero, and their reciprocals are never used.
  __m128 x = _mm_set_ss(X);
  $assert(fabs(_mm_cvtss_f32(_mm_rcp_ps(x)) * X - 1) < 0.0004);
  $assert(fabs(_mm_cvtss_f32(_mm_rcp14_ss(x, x)) * X - 1) < 0.0001);
  $assert(fabs(_mm_cvtss_f32(_mm_rsqrt_ss(_mm_set_ss(4))) - 0.5) < 0.0002);
  $assert(fabs(_mm512_maskz_rsqrt14_pd(1, _mm512_set1_pd(16))[0] - 0.25) < 0.00002);
}

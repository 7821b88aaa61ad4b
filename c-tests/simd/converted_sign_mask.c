// expect: verified
// clang: -O0
// clang: -O2 -ffp-model=strict
#include "kernels.h"

$input float X;
int main(void) {
  double sign = -0.0;
  $assert(_mm_cvtss_f32(_mm_andnot_ps(_mm_set1_ps(sign), _mm_set1_ps(X))) == fabsf(X));
}

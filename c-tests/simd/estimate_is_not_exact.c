// expect: incomplete
// clang: -O0
// clang: -O2
#include "kernels.h"

$input float X;
int main(void) {
  $assume(X > 0);
  $assert(_mm_cvtss_f32(_mm_rcp_ps(_mm_set_ss(X))) * X == 1);
}

// expect: verified
// clang: -O0 -fno-builtin
#define _GNU_SOURCE
#include <math.h>
#include <symrs.h>

int main(void) {
  $assert(exp(0) == 1 && log(1) == 0 && sin(0) == 0 && cos(0) == 1 && tan(0) == 0 && acos(1) == 0 && tanh(0) == 0);
  $assert(log2(0.125) == -3 && log10(1000) == 3 && exp10(-2) == 0.01 && cbrt(-27) == -3 && pow(8, 2.0 / 3) == 4);
  $assert(tgamma(6) == 120 && lgamma(2) == 0 && erf(0) == 0 && j0(0) == 1 && atan2(0, 0) == 0);
  $assert(exp(-INFINITY) == 0 && log(INFINITY) == INFINITY && tanh(INFINITY) == 1 && hypot(1, -INFINITY) == INFINITY);
  $assert(fabs(4 * atan(1) - M_PI) < 1e-15 && fabs(exp(1) - M_E) < 1e-15);
}

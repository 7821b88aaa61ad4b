// expect: verified
// clang: -O0
// clang: -O2 -fno-math-errno
#include <math.h>
#include <symrs.h>

$input float X;
int main(void) {
  $assert(sinf(X) == sin(X) && expf(X) == expl(X) && atan2f(X, 2) == atan2l(X, 2) && erff(X) == erf(X));
  if (X > 0) $assert(logf(X) == logl(X) && powf(X, X) == pow(X, X));
}

// expect: verified
// clang: -O0
// clang: -O0 -fno-builtin
// clang: -O2
#include <math.h>
#include <symrs.h>

$input double X, Y;
int main(void) {
  double whole;
  switch ($choose_int(8)) {
    case 0: $assert(fmin(X, Y) + fmax(X, Y) == X + Y && fdim(X, Y) - fdim(Y, X) == X - Y); break;
    case 1: $assert(floor(X) <= trunc(X) && trunc(X) <= ceil(X) && ceil(X) < X + 1); break;
    case 2: $assert(fabs(round(X) - X) <= 0.5 && fabs(rint(X) - X) <= 0.5); break;
    case 3: $assert(fabs(fmod(X, 3)) < 3 && fabs(remainder(X, 3)) <= 1.5); break;
    case 4: $assert(fabs(modf(X, &whole)) < 1 && whole == trunc(X)); break;
    case 5: $assert(hypot(X, Y) * hypot(X, Y) == X * X + Y * Y && hypot(X, Y) >= X); break;
    case 6: $assert(copysign(X, Y) * Y >= 0 && fma(X, Y, 1) == X * Y + 1 && ldexp(X, 3) == 8 * X); break;
    case 7: $assert(cbrt(X) * cbrt(X) * cbrt(X) == X && fmax(-INFINITY, X) == X && !isinf(X)); break;
  }
}

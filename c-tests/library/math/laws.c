// expect: verified
#include <math.h>
#include <symrs.h>

$input double X, Y;
int main(void) {
  switch ($choose_int(11)) {
    case 0: $assert(exp(X) > 0 && exp(X) >= 1 + X && 1 / (1 + exp(-X)) < 1); break;
    case 1: $assert(fabs(sin(X)) <= 1 && fabs(cos(X)) <= 1 && fabs(sin(X)) <= fabs(X)); break;
    case 2: $assert(sin(X) * sin(X) + cos(X) * cos(X) == 1); break;
    case 3: $assert(sin(-X) == -sin(X) && cos(-X) == cos(X) && tan(X) * cos(X) == sin(X)); break;
    case 4: $assert(log(exp(X)) == X && (X <= 0 || exp(log(X)) == X)); break;
    case 5: $assert(exp(X + Y) == exp(X) * exp(Y) && (X < Y) == (exp(X) < exp(Y))); break;
    case 6: $assert(X <= 0 || Y <= 0 || log(X * Y) == log(X) + log(Y)); break;
    case 7: $assert(fabs(tanh(X)) < 1 && cosh(X) * cosh(X) - sinh(X) * sinh(X) == 1); break;
    case 8: $assert(fabs(atan(X)) < 1.5708 && fabs(erf(X)) < 1 && erfc(X) > 0 && fabs(j0(X)) <= 1); break;
    case 9: $assert(X <= 0 || X > 3 || sin(X) > 0); break;
    case 10: $assert(fabs(X) > 1 || (0 <= acos(X) && acos(X) < 3.1416 && fabs(asin(X)) < 1.5708)); break;
  }
}

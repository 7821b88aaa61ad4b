// expect: verified
// args: --no-check domain
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) {
  switch ($choose_int(9)) {
    case 0: log(X), $assert(X > 0); break;
    case 1: log1p(X), $assert(X > -1); break;
    case 2: asin(X), $assert(fabs(X) <= 1); break;
    case 3: acosh(X), $assert(X >= 1); break;
    case 4: atanh(X), $assert(fabs(X) < 1); break;
    case 5: pow(X, 0.1), $assert(X >= 0); break;
    case 6: fmod(1, X), $assert(X != 0); break;
    case 7: tgamma(X), $assert(X != -2); break;
    case 8: y0(X), $assert(X > 0); break;
  }
}

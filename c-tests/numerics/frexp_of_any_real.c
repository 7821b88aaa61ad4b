// expect: verified
// No bound is needed, and no path is made for each exponent.
#include <math.h>
#include <symrs.h>

$input double X[3];

int main(void) {
  int exponent;
  for (int i = 0; i < 3; i++) {
    double fraction = frexp(X[i], &exponent);
    $assert(X[i] == 0 || (fabs(fraction) >= 0.5 && fabs(fraction) < 1));
  }
}

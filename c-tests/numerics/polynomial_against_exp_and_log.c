// expect: verified
// The errors are below 7.2e-9 of the exponential, 1.2e-5 and 2.3e-5.
#include <math.h>
#include <symrs.h>

$input double X, Y;

int main(void) {
  $assume(fabs(X) <= 0.35 && fabs(Y) <= 0.25);
  double power = 1;
  for (int k = 7; k > 0; k--) power = 1 + power * X / k;
  $assert(fabs(power / exp(X) - 1) < 1e-8);
  double z = Y / (2 + Y);
  $assert(fabs(2 * z * (1 + z * z / 3) - log(1 + Y)) < 3e-5);
  double product = X * Y;
  $assert(fabs(atan(product) - product + pow(product, 3) / 3) < 3e-5);
}

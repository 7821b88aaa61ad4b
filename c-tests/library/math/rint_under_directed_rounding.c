// expect: incomplete
// Natively the result is 1.
#include <fenv.h>
#include <math.h>
#include <symrs.h>

int main(void) {
  double x = 0.25;
  fesetround(FE_UPWARD);
  $assert(rint(x) == 0);
}

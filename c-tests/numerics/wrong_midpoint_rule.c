// expect: violated assertion
// args: --timeout 20
// message: rigorous bounds
// The second integrator of y' = y^2 lacks the half step. X = 1, H = 1/100 gives 1.08695 and 1.08792.
#include <symrs.h>

$input double X, H;

static double f(double y) { return y * y; }

int main(void) {
  double x = X, y = X;
  for (int i = 0; i < 8; i++) {
    x += H * f(x + H / 2 * f(x));
    y += H * f(y + H * f(y));
  }
  $assert(x == y);
}

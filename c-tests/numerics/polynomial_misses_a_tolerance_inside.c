// expect: violated assertion
// message: rigorous bounds
// The error peaks just above 1.09e-3, and is below the tolerance nearly everywhere else.
#include <math.h>
#include <symrs.h>

$input double X;

int main(void) {
  $assume(0 <= X && X <= M_PI);
  double parabola = 4 / M_PI * X - 4 / (M_PI * M_PI) * X * X;
  $assert(fabs(0.775 * parabola + 0.225 * parabola * parabola - sin(X)) < 1.09e-3); // here
}

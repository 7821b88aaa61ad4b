// expect: verified
#include <math.h>
#include <symrs.h>

$input double A, B, X, Y;
int main(void) {
  double c = 1, s = 0;
  if (B != 0) {
    double r = sqrt(A * A + B * B);
    c = A / r, s = B / r;
  }
  double x = c * X + s * Y, y = c * Y - s * X;
  $assert(c * B - s * A == 0 && x * x + y * y == X * X + Y * Y);
}

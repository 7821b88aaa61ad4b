// expect: verified
// Bounds show the assumption only at the angle 0, where the sine and the cosine are rational.
#include <math.h>
#include <symrs.h>

$input double A, B, ANGLE;
int main(void) {
  double c = cos(ANGLE), s = sin(ANGLE), r = c * B - s * A;
  $assume(c * A + s * B == 0);
  $assert(r * r == A * A + B * B);
}

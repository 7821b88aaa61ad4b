// expect: incomplete
// The assertion fails only where X is the root of 2, which no search for points can hit.
#include <math.h>
#include <symrs.h>

$input double X, Y, Z;

int main(void) {
  double weight = X * X - 2, scale = sqrt(1 + Y * Y);
  double mean = weight != 0 ? (Z * weight + weight) / weight * scale : 0;
  $assert(mean == (Z + 1) * scale);
}

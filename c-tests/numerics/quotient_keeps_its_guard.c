// expect: violated assertion
// The choice equals its first arm for any value of 1 / 0, but that arm may not stand for it.
#include <math.h>
#include <symrs.h>

$input double X, Y, Z;

int main(void) {
  double weight = X * Y - 12345.678;
  double mean = weight != 0 ? (Z * weight + weight) / weight : 0;
  $assert(mean == Z + 1);
}

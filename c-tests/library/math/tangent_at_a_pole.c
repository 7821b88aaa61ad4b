// expect: incomplete | violated assertion
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) {
  $assume(X == 1);
  double angle = asin(X);
  if (tan(angle) != 0) $assert(sin(angle) != 1);
}

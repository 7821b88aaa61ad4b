// expect: verified
// symrs has no bounds for tgamma at a point, but knows its sign.
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) {
  $assume(X > 0);
  $assume(tgamma(X) != 0);
  $assert(X / tgamma(X) > 0);
}

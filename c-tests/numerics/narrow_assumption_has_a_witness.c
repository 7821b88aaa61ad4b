// expect: verified
// Few inputs pass the assumption, and one must be found.
#include <math.h>
#include <symrs.h>

$input double X;

int main(void) {
  $assume(sin(X) > 0.999);
  $assert(fabs(X) > 0.9);
}

// expect: incomplete unconfirmed
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) {
  $assume(X > 0);
  $assert(atan(X) + atan(1 / X) == 2 * atan(1));
}

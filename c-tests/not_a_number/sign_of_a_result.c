// expect: incomplete
// x86 sets the sign of this NaN, and other processors do not.
#include <math.h>
#include <symrs.h>

int main(void) {
  double large = INFINITY;
  $assert(!signbit(large - large));
}

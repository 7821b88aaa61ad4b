// expect: verified
// An input may equal an irrational value, and a branch on `erf` goes one way or the other.
#include <math.h>
#include <symrs.h>

$input double X, Y, Z;
int is_large;

int main(void) {
  $assume(X > 1);
  $assume(Y == exp(X));
  $assume(log(X) > 1);
  if (erf(Z) > 0.5) is_large = 1;
  $assert(Y > 2);
}

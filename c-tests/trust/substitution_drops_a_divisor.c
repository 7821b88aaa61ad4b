// expect: incomplete vacuous
// With Y put in, nothing but the first assumption kept X from 0, and that has become 1 == 1.
#include <symrs.h>

$input double X, Y;

int main(void) {
  $assume(X * Y == 1);
  $assume(Y == 1 / X);
  $assume(X + X == 0);
  $assert(X > 5);
}

// expect: incomplete solver-gave-up
// Only the branch that no input takes gets past the assumption.
#include <math.h>
#include <symrs.h>

$input double X;
int is_below;

int main(void) {
  $assume(X > 0);
  if (exp(X) < 1 + X + X * X / 2) is_below = 1;
  $assume(is_below);
}

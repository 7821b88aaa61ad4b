// expect: violated assertion
// args: --merge-always
// With X = 0 the quotient is never computed, so neither value of the test on it rules that path out.
#include <symrs.h>

$input double X, Y;
int is_less, is_right, is_zero;

int main(void) {
  if (X < Y) is_less = 1;
  if (X == 0) is_zero = 1;
  else if (Y == 1 / X) is_right = 1;
  $assume(Y == 0 || !is_zero);
  $assert(is_right + is_zero == 0 || Y != 0); // here
}

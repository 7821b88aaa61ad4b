// expect: violated assertion
// args: --merge-always
// Merged, the variables are those of `unused`, `first` and `second`. On the path that fails, `first` has the number of
// `unused`, and `second` that of `first`, so what that path knows of them says nothing of the suspects.
#include <symrs.h>

int is_odd, is_large = 1;

int main(void) {
  double unused, first, second;
  if ($choose_int(2)) $havoc(&unused);
  else is_odd = 1;
  $havoc(&first);
  $havoc(&second);
  if (second >= 0) is_odd = 0;
  if (first <= 0) is_large = 0;
  $assert(!(is_odd && is_large)); // here
}

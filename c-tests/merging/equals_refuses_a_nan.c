// expect: incomplete
// args: --merge-always
#include <math.h>
#include <symrs.h>

int main(void) {
  int count = 0;
  for (int i = 0; i < 3; i++) count += $choose_int(2);
  double left[1] = {count == 3 ? NAN : 1}, right[1] = {count == 3 ? NAN : 2};
  $assert(!$equals(left, right));
}

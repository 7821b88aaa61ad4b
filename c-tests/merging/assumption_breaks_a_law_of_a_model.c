// expect: incomplete
// args: --merge-always
// No execution exists. The one sequence of choices that never calls `rand` must not excuse a negative result.
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  int count = 0;
  for (int i = 0; i < 3; i++) count += $choose_int(2);
  $assume(count > 0);
  $assume(rand() < 0);
  $assert(0);
}

// expect: violated uninitialized
#include <symrs.h>

$input unsigned V;
int main(void) {
  struct { unsigned low : 3; int middle : 7; unsigned high : 9; } s;
  s.middle = V & 15;
  $assert(s.middle >= 0);
  if (s.high) return 1; // here
}

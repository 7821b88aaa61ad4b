// expect: verified
// args: --no-check uninitialized
#include <symrs.h>

int main(void) {
  double x;
  unsigned a[2];
  $assert(x * 2 == x + x && a[1] + 1 != a[1]);
}

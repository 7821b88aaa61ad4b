// expect: verified
// clang: -O0
// clang: -O2
#include <symrs.h>

$input double X;
int main(void) {
  $assume(X > -1 && X < 5);
  unsigned t = X;
  $assert(t <= 4);
}

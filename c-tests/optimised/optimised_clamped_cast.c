// expect: verified
// clang: -O2
#include <symrs.h>

$input double X;
int main(void) {
  int r = X > 100 ? 100 : X < 0 ? 0 : (int)X;
  $assert(r >= 0 && r <= 100);
}

// expect: verified
// clang: -O0
// clang: -O2
#include <symrs.h>

$input int C;
double x = 3;
int main(void) {
  double *p = C ? &x : 0;
  double v = p ? *p : 0;
  $assert(v == (C ? 3 : 0));
}

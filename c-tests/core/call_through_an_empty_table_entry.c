// expect: violated invalid-pointer | violated null-dereference
// clang: -O0
// clang: -O2
#include <symrs.h>

$input unsigned K;
static double a(double x) { return x; }
static double b(double x) { return -x; }
double (*t[3])(double) = {a, b};
int main(void) {
  $assume(K < 3);
  return t[K](1) > 0;
}

// expect: violated domain
// clang: -O0
// clang: -O0 -fno-math-errno
// clang: -O2
// clang: -O2 -ffast-math
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) {
  $assume(X >= 0);
  double entropy = X * log(X); // here
  $assert(entropy <= X * X);
}

// expect: verified
// clang: -O0
// clang: -O2
// clang: -O2 -ffast-math
#include <math.h>
#include <symrs.h>

$input double X;
$input int N;
int main(void) {
  $assert(pow(X, 5) == X * X * X * X * X && pow(X, 0) == 1);
  $assume(X > 0 && -3 <= N && N <= 3);
  $assert(pow(X, -2) * X * X == 1 && pow(X, 1.5) == X * sqrt(X));
  $assert(pow(X, N + 1) == X * pow(X, N) && pow(2, N) == ldexp(1, N) && pow(-1, 2 * N) == 1);
}

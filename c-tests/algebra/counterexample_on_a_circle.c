// expect: violated assertion
#include <symrs.h>

$input double C, S, X, Y;
int main(void) {
  $assume(C * C + S * S == 1);
  double u = C * X + S * Y, v = S * X + C * Y;
  $assert(u * u + v * v == X * X + Y * Y);
}

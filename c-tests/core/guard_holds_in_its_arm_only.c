// expect: violated division-by-zero
#include <symrs.h>

$input double X;
$input int C;
int main(void) {
  double a = X != 0 ? 1 / X : 0;
  double b = C ? 1 / X : 0;
}

// expect: violated assertion
#include <symrs.h>

$input double X;
int main(void) {
  double inverse = X != 0 ? 1 / X : 0;
  $assert(inverse * X == 1); // here
}

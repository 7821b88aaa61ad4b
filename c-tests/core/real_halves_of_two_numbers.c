// expect: incomplete
#include <string.h>
#include <symrs.h>

$input double X, Y;
int main(void) {
  double x = X, y = Y;
  memcpy(&x, &y, 4);
  $assert(x == X);
}

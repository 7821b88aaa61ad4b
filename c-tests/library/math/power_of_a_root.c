// expect: verified
#include <math.h>
#include <symrs.h>
$input double X, Y;
int main(void) {
  $assume(X > 0 && Y > 0);
  $assert(pow(sqrt(pow(X, Y)), 1 / Y) == sqrt(X));
}

// expect: violated assertion
// The numbers from 4 to 8 have the exponent 3.
#include <math.h>
#include <symrs.h>

$input double X;

int main(void) {
  int exponent;
  frexp(X, &exponent);
  $assert(X < 4 || exponent >= 4); // here
}

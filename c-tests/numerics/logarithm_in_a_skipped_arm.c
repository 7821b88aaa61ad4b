// expect: violated assertion
// The product is 1 only where the logarithm has a meaning.
#include <math.h>
#include <symrs.h>

$input double X;

int main(void) {
  $assume(X >= 0);
  double product = X == 0 ? 0 : X * exp(-log(X));
  $assert(product == 1); // here
}

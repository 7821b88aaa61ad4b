// expect: verified
// args: --timeout 20
// Eight products of size at most 1.
#include <math.h>
#include <symrs.h>

$input double X[8], Y[8];

int main(void) {
  double sum = 0;
  for (int i = 0; i < 8; i++) {
    $assume(fabs(X[i]) <= 1 && fabs(Y[i]) <= 1);
    sum += X[i] * Y[i];
  }
  $assert(fabs(sum) <= 8);
}

// expect: violated division-by-zero
// clang: -O0
// clang: -O2
#include <complex.h>
#include <symrs.h>

$input double A, B;
int main(void) {
  double complex quotient = CMPLX(1, 2) / CMPLX(A - 1, B); // here
  $assert(quotient != 0);
}

// expect: violated assertion
#include <complex.h>
#include <symrs.h>

int main(void) {
  double complex z = 4;
  $assert(cimag(csqrt(-z)) == 2); // here
}

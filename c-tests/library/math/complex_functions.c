// expect: verified
// clang: -O0
// clang: -O2
#include <complex.h>
#include <symrs.h>

$input double A, B;
int main(void) {
  double complex z = CMPLX(A, B);
  switch ($choose_int(4)) {
    case 0: $assert(z * conj(z) == cabs(z) * cabs(z) && cpow(z, 3) == z * z * z); break;
    case 1: $assert(csqrt(z) * csqrt(z) == z && creal(csqrt(z)) >= 0); break;
    case 2: $assert(cabs(cexp(CMPLX(0, B))) == 1); break;
    case 3: $assert(z == 0 || (1 / (float complex)z * z == 1 && (long double complex)z / z == 1)); break;
  }
}

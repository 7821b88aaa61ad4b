// expect: verified
// clang: -O0
// clang: -O2
#include <symrs.h>

$input double A[8];
int main(void) {
  double m = 0, m2 = 0, s = 0, q = 0;
  for (int i = 0; i < 8; i++) {
    double d = A[i] - m;
    m += d / (i + 1);
    m2 += d * (A[i] - m);
    s += A[i];
    q += A[i] * A[i];
  }
  $assert(m == s / 8);
  $assert(m2 == q - s * s / 8);
}

// expect: verified
// clang: -O0
// clang: -O2
#include <math.h>
#include <symrs.h>

$input double A[3];
int main(void) {
  double scale = 0, ssq = 1, s = 0;
  for (int i = 0; i < 3; i++) {
    s += A[i] * A[i];
    if (A[i] != 0) {
      double a = fabs(A[i]);
      if (scale < a) {
        ssq = 1 + ssq * (scale / a) * (scale / a);
        scale = a;
      } else
        ssq += (a / scale) * (a / scale);
    }
  }
  double n = scale * sqrt(ssq);
  $assert(n * n == s);
  $assert(n == sqrt(s));
}

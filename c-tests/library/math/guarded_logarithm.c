// expect: verified
// clang: -O3 -ffast-math
#include <math.h>
#include <symrs.h>

$input double X[2];
__attribute__((noinline)) void logarithms(int n, const double *x, double *restrict y) {
  for (int i = 0; i < n; i++) y[i] = x[i] > 0 ? log(x[i]) : -1;
}
int main(void) {
  double y[2];
  logarithms(2, X, y);
  for (int i = 0; i < 2; i++) $assert((y[i] > 0) == (X[i] > 1));
}

// expect: verified
// clang: -O2
// clang: -O3 -march=x86-64-v3
#include <stdlib.h>
#include <string.h>
#include <symrs.h>

$input double X[20], Y[20], A;
__attribute__((noinline)) void axpy(int n, double a, const double *x, double *y) {
  for (int i = 0; i < n; i++) y[i] += a * x[i];
}
int main(void) {
  int n = $choose_int(21);
  double *y = malloc(n * 8);
  memcpy(y, Y, n * 8);
  axpy(n, A, X, y);
  for (int i = 0; i < n; i++) $assert(y[i] == Y[i] + A * X[i]);
  free(y);
}

// expect: verified
// clang: -O0
// clang: -O0 -g0
#include <symrs.h>

#define ROW(a, i, n) ((a) + (i) * (n))
static double second(double *a, long i, long n) { return ROW(a, i, n)[n + 1] + (a + i * n)[n] + (a + i * 2L)[3]; }
int main(void) {
  double a[4] = {0, 1, 2, 3};
  $assert(second(a, 0, 2) == 8);
}

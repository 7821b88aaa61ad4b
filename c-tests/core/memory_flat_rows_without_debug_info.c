// expect: verified
// clang: -O0 -g0
#include <symrs.h>

static void f(double *a, long ld, long i, int c) {
  for (int j = 0; j < 6; j++) {
    (a + i * ld)[j] = 1;
    (a + i * (c ? ld : 1))[j] = 1;
    (&a[ld * i])[j] = 2;
  }
}
int main(void) {
  double a[6];
  f(a, 3, 0, 1);
}

// expect: violated use-after-free
// clang: -O0
#include <symrs.h>

int main(void) {
  double *p;
  int n = 2;
  {
    double t[n];
    t[0] = 1;
    p = t;
  }
  return p[0] > 0;
}

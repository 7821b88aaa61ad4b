// expect: violated use-after-free
// clang: -O0
#include <symrs.h>

struct big {
  double a[4];
};
static double *f(struct big b) { return b.a; }
int main(void) {
  struct big b = {0};
  return *f(b) > 0;
}

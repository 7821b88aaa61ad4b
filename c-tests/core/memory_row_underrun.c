// expect: violated out-of-bounds
// clang: -O0
#include <symrs.h>

int main(void) {
  double a[3][3] = {0};
  int j = -1;
  return a[1][j] > 0;
}

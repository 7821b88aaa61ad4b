// expect: verified
#include <symrs.h>

int main(void) {
  double a[2][3] = {0};
  int n = 3;
  *(&a[0][n] - 1) = 1;
  $assert(a[0][2] == 1);
}

// expect: verified
// clang: -O0
#include <string.h>
#include <symrs.h>

int main(void) {
  double a[2][3] = {0}, b[2][3];
  memcpy(&b[0][0], &a[0][0], sizeof a);
  memset(b[0], 0, sizeof b);
  int n = 3;
  memcpy(&b[0][n], &a[1][n], (3 - n) * 8);
  memmove(&b[0][n], &b[0][0], 0);
}

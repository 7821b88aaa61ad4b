// expect: violated out-of-bounds
// clang: -O0
#include <symrs.h>

int main(void) {
  int n = 2, m = 3, k = 2;
  double a[n][m][k];
  for (int j = 0; j <= m; j++) a[0][j][0] = 1; // here
}

// expect: violated out-of-bounds
// message: index 2 is outside an array of length 2, in `m`
#include <symrs.h>

int main(void) {
  int n = 2 + $choose_int(1);
  double m[n][n];
  for (int j = 0; j <= n; j++) m[0][j] = j; // here
}

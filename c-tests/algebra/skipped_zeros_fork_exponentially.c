// expect: verified
// clang: -O0
// clang: -O2
#include <symrs.h>

$input double A[4][4], B[4][4];
int main(void) {
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++) {
      double s = 0, t = 0;
      for (int k = 0; k < 4; k++) {
        if (B[k][j] != 0) s += A[i][k] * B[k][j];
        t += A[i][k] * B[k][j];
      }
      $assert(s == t);
    }
}

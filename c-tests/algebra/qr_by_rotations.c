// expect: verified
// Where a rotation is skipped, the product of the factors is right only because the entry was zero.
#include "qr.h"

#ifndef IS_DONE
#define IS_DONE(a, b) (b == 0)
#endif

int main(void) {
  start();
  for (int k = 0; k < N - 1; k++)
    for (int i = k + 1; i < N; i++) {
      double a = r[k][k], b = r[i][k];
      if (IS_DONE(a, b)) continue;
      double c = a / hypot(a, b), s = b / hypot(a, b);
      for (int j = 0; j < N; j++) {
        double x = r[k][j], y = r[i][j];
        r[k][j] = c * x + s * y, r[i][j] = c * y - s * x;
        x = q[j][k], y = q[j][i];
        q[j][k] = c * x + s * y, q[j][i] = c * y - s * x;
      }
    }
  check();
}

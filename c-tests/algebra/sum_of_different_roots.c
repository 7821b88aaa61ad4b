// expect: verified
#include <math.h>
#include <symrs.h>

$input double P[4][3], M[4];
int main(void) {
  double t[3] = {0};
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++)
      if (i != j) {
        double d[3], r = 0.01;
        for (int k = 0; k < 3; k++) d[k] = P[j][k] - P[i][k], r += d[k] * d[k];
        r = 1 / sqrt(r);
        for (int k = 0; k < 3; k++) t[k] += M[i] * M[j] * d[k] * r * r * r;
      }
  $assert(t[0] == 0 && t[1] == 0 && t[2] == 0);
}

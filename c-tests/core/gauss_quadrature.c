// expect: verified
#include <math.h>
#include <symrs.h>

$input double C[6];
int main(void) {
  double x[3] = {-sqrt(0.6), 0, sqrt(0.6)}, w[3] = {5.0 / 9, 8.0 / 9, 5.0 / 9}, s = 0;
  for (int i = 0; i < 3; i++) {
    double p = 0;
    for (int k = 5; k >= 0; k--) p = p * x[i] + C[k];
    s += w[i] * p;
  }
  $assert(s == 2 * C[0] + 2 * C[2] / 3 + 2 * C[4] / 5);
}

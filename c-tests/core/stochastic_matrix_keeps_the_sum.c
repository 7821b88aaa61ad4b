// expect: verified
#include <symrs.h>

$input double P[5][5], X[5];
int main(void) {
  double s = 0, t = 0;
  for (int i = 0; i < 5; i++) {
    double r = 0;
    for (int j = 0; j < 5; j++) r += P[i][j];
    $assume(r == 1);
    s += X[i];
  }
  double y[5] = {0};
  for (int i = 0; i < 5; i++)
    for (int j = 0; j < 5; j++) y[j] += X[i] * P[i][j];
  for (int i = 0; i < 5; i++)
    for (int j = 0; j < 5; j++) t += y[i] * P[i][j];
  $assert(s == t);
}

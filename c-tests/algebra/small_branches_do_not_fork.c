// expect: verified
// paths: 1
#include <symrs.h>

$input double X[8];
static double larger(double a, double b) { return a > b ? a : b; }
int main(void) {
  double most = X[0];
  int positive = 0;
  for (int i = 0; i < 8; i++) {
    most = larger(most, X[i]);
    if (X[i] > 0 && X[i] < 100) positive++;
  }
  $assert(most >= X[3] && (positive == 0 || most > 0));
}

// expect: verified
// The deviations from the old mean and from the new one differ by a positive factor.
#include <math.h>
#include <symrs.h>

$input double X[24];

int main(void) {
  double mean = 0, squares = 0;
  for (int k = 0; k < 24; k++) {
    double deviation = X[k] - mean;
    mean += deviation / (k + 1);
    squares += deviation * (X[k] - mean);
  }
  $assert(sqrt(squares / 23) >= 0);
}

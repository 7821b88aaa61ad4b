// The bounds on exp are rigorous, so a true difference is confirmed.
// expect: violated assertion
#include <math.h>
#include <symrs.h>

$input double X[3];
int main(void) {
  double sum = exp(X[0]) + exp(X[1]) + exp(X[1]), total = 0;
  for (int i = 0; i < 3; i++) total += exp(X[i]) / sum;
  $assert(total == 1); // here
}

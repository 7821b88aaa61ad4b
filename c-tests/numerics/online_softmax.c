// expect: verified
// The running sum is scaled anew with each running maximum.
#include <math.h>
#include <symrs.h>

enum { N = 16 };
$input double X[N];

int main(void) {
  double largest = X[0], sum = 1, plain = 0;
  for (int i = 1; i < N; i++) {
    double next = fmax(largest, X[i]);
    sum = sum * exp(largest - next) + exp(X[i] - next);
    largest = next;
  }
  for (int i = 0; i < N; i++) plain += exp(X[i]);
  for (int i = 0; i < N; i++) $assert(exp(X[i] - largest) / sum == exp(X[i]) / plain);
  $assert(fabs(largest + log(sum) - log(plain)) < 1e-9);
}

// expect: violated assertion
// The long sum is exp(Z) + 1, as the quotient is, but only the sum has that value where the weight is 0.
#include <math.h>
#include <symrs.h>

$input double X, Y, Z;

int main(void) {
  double weight = X * Y - 12345.678, power = exp(Z);
  double mean = weight != 0 ? (power * weight + weight) / weight : 7;
  double sum = power + Y + 1 + X + Z - Y - X - Z + X - X;
  $assert(mean != 7 || weight != 0 || sum < 0.5);
}

// expect: incomplete
// Natively the two differ in their sign.
#include <math.h>
#include <string.h>
#include <symrs.h>

int main(void) {
  double padding = NAN, sum = padding + 1, negated = -sum;
  $assert(memcmp(&sum, &negated, sizeof sum) == 0);
}

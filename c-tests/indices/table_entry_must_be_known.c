// expect: verified
// Both functions need a known number, so the path forks over the entries after all.
#include <math.h>
#include <stdio.h>
#include <symrs.h>

$input int I, J;

int main(void) {
  $assume(0 <= I && I < 20 && 0 <= J && J < 20);
  double table[20];
  for (int k = 0; k < 20; k++) table[k] = k + 0.25;
  int exponent;
  char text[8];
  $assert(frexp(table[I], &exponent) < 1);
  $assert(sprintf(text, "%.0f", table[J]) == 1 + (J > 9));
}

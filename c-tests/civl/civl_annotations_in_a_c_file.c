// expect: violated assertion
// The pragma states a false claim: the sum is 3. To drop it without a word and say "verified" hides the failure.
#include <stdio.h>

int main(void) {
  int total = 0;
  for (int k = 0; k < 3; k++) total += k;
#pragma CIVL $assert(total == 6);
  return 0;
}

// expect: verified
#include <symrs.h>

$input int A, B;
int main(void) {
  $assume(A < B);
  unsigned k = 0;
  if (B < A)
    while (k != 7) k += 2;
  $assert(k == 0);
}

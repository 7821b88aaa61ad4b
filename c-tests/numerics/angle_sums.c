// expect: verified
// Sums and multiples of angles, a recurrence for them, and a half turn.
#include <math.h>
#include <symrs.h>

$input double A, B;

int main(void) {
  $assert(sin(A - B) == sin(A) * cos(B) - cos(A) * sin(B));
  $assert(cos(A + acos(-1)) == -cos(A));
  double before = 1, now = cos(A);
  for (int n = 2; n <= 30; n++) {
    double next = 2 * cos(A) * now - before;
    before = now, now = next;
    $assert(now == cos(n * A));
  }
  $assert(cosh(A + B) == cosh(A) * cosh(B) + sinh(A) * sinh(B));
}

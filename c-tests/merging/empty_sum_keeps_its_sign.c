// expect: violated assertion
// args: --merge-always
#include <math.h>
#include <symrs.h>

$input double A[16];

int main(void) {
  double sum = 0;
  int count = 0;
  for (int i = 0; i < 16; i++)
    if (!$choose_int(2)) sum = count++ ? sum + A[i] : A[i];
  const double negated = -fabs(2 * sum);
  if (count == 0) $assert(!signbit(negated));
}

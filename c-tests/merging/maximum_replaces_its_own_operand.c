// expect: violated assertion
// args: --merge-always
// The result of the first case must not become the operand of the second.
#include <math.h>
#include <symrs.h>

int main(void) {
  double largest = $choose_int(2) ? 1 : 4;
  largest = fmax(2, largest);
  $assert(largest == 2); // here
}

// expect: verified
// The last arguments of each kind lie on the stack.
#include <stdarg.h>
#include <stdio.h>
#include <symrs.h>

static void print_pairs(int count, ...) {
  va_list arguments, copy;
  va_start(arguments, count);
  va_copy(copy, arguments);
  for (int pair = 0; pair < count; pair++) {
    vprintf("%d %g\n", arguments);
    $assert(va_arg(arguments, int) == pair && va_arg(arguments, double) == pair + 0.5);
  }
  $assert(va_arg(copy, int) == -1);
  va_end(copy);
  va_end(arguments);
}

#define PAIRS(number) -1, -1.0, number, number + 0.5
int main(void) { print_pairs(6, PAIRS(0), PAIRS(1), PAIRS(2), PAIRS(3), PAIRS(4), PAIRS(5)); }

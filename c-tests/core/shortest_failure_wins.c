// expect: violated division-by-zero
// args: --min
#include <symrs.h>

int main(void) {
  int rounds = 40 - 20 * $choose_int(3);
  for (int i = 0; i < rounds; i++) $assert(i < 15);
  return 1 / rounds; // here
}

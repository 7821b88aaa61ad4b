// expect: violated assertion
#include <symrs.h>

$input unsigned N;
static unsigned f(unsigned n) {
  if (n == 0) return 0;
  return 2 + f(n - 1);
}
int main(void) { $assert(f(N) != 14); }

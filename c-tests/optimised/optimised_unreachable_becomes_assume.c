// expect: violated unreachable | violated assertion
// clang: -O2
#include <symrs.h>

$input int N;
volatile int o;
int main(void) {
  if (N == 5) __builtin_unreachable();
  o = N;
}

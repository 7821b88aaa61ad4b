// expect: violated invalid-shift
// clang: -O0
#include <symrs.h>

$input long N;
int main(void) {
  $assume(N == 1L << 32);
  int t = 1 << N;
}

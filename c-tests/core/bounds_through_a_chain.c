// expect: verified
// clang: -O0
// clang: -O2
#include <symrs.h>

$input int N, I, J;
int main(void) {
  $assume(0 <= J && J <= I && I < N && N <= 1000);
  $assert(I * (I + 1) / 2 + J < N * (N + 1) / 2);
}

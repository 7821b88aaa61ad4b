// expect: violated uninitialized
// clang: -O0
#include <symrs.h>

$input int N;
static int sign(int n) {
  if (n > 0) return 1;
  if (n < 0) return -1;
}
int main(void) { return sign(N) * 2 > 5; }

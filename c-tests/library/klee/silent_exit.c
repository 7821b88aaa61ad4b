// expect: verified
// paths: 2
#include <klee/klee.h>
#include <stdlib.h>

int main(void) {
  int n = klee_int("n");
  if (n < 0) malloc(1), klee_silent_exit(1);
  klee_assert(n >= 0);
}

// KLEE's drivers write `&` to keep from forking. Each part must still bound its input.
// expect: verified
// message: N: int from 0 to 4
#include <klee/klee.h>
#include <symrs.h>

$input int N;
int main(void) {
  klee_assume((N >= 0) & (N < 5));
  klee_assert(((N < 2) | (N >= 2)) & ((N == 1) ^ (N != 1)));
}

// expect: violated assertion
// message: __VERIFIER_nondet_int() = 99
#include "svcomp_prelude.h"

int main(void) {
  int n = __VERIFIER_nondet_int();
  assume_abort_if_not(0 <= n && n < 100);
  __VERIFIER_assert(n < 99);
}

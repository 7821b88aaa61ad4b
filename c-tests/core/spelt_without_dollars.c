// expect: verified
// clang: -O0 -DSYMRS_NO_DOLLARS -fno-dollars-in-identifiers -pedantic-errors
#include <symrs.h>

symrs_input int N;
int main(void) {
  struct { char tag; double value; } a, b;
  symrs_assume(N > 0);
  symrs_havoc(&a);
  b.tag = a.tag, b.value = a.value;
  symrs_assert(symrs_equals(&a, &b) && symrs_choose_int(2) <= N, "N is %d", N);
}

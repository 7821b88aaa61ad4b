// expect: verified
// clang: -O2
#include <symrs.h>

$input int N;
struct r {
  char ok;
  int n;
};
__attribute__((noinline)) void fill(struct r *r) {
  r->ok = 1;
  r->n = N;
}
__attribute__((noinline)) int neg(struct r r) { return r.ok && r.n < 0; }
__attribute__((noinline)) int big(struct r r) { return r.n > 7; }
__attribute__((noinline)) int is(struct r r) { return r.n == 0; }
int main(void) {
  struct r r;
  fill(&r);
  $assert(neg(r) == (N < 0));
  $assert(big(r) == (N > 7));
  $assert(is(r) == !N);
}

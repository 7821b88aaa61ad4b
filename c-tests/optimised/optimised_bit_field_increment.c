// expect: verified
// clang: -O2
#include <symrs.h>

$input unsigned N;
struct f {
  unsigned a : 3, b : 9, c : 20;
};
__attribute__((noinline)) void set(struct f *f) { f->b = N; }
__attribute__((noinline)) int same(struct f *f, struct f *g) { return f->b == g->b; }
__attribute__((noinline)) int zero(struct f *f) { return f->b == 0; }
__attribute__((noinline)) void inc(struct f *f) { f->b += 3; }
int main(void) {
  struct f f, g;
  set(&f);
  set(&g);
  inc(&f);
  inc(&g);
  $assert(same(&f, &g));
  $assert(zero(&f) == ((N + 3) % 512 == 0));
}

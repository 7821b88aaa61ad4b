// expect: verified
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
// clang: -O0 -g -ftrivial-auto-var-init=pattern
// clang: -O0 -g -gno-column-info
#include <assert.h>

struct node {
  int a : 3, b : 5;
  double x[5];
  const void *self;
  const double *first;
};
struct pair {
  int a, b;
};

static long peek(const void *p) { return *(const char *)p; }
static struct node make(int n) { return (struct node){n}; }

static struct pair pick(const int n, const struct pair given) {
  {
    const struct pair kept = {n, peek(&n) + peek(&given)};
    if (peek(&kept) == 1) return kept;
  }
  return (struct pair){7, 7};
}

int main(void) {
  for (int i = 0; i < 3; i++) {
    const int n = i ? i : -1, grid[2][2][2] = {{{i, i}, {i}}, {{1}, {i ? 2 : 3}}}, one[1][2][2] = {{{i}, {i, i}}};
    const int sparse[64] = {[3] = i, [40] = i}, table[64] = {[2] = 1, [50] = 2};
    const struct node own = {1, i, {i}, &own, own.x}, made = make(i), either = i ? make(1) : make(2);
    const struct pair chosen = i ? (struct pair){1, i} : (struct pair){2, i}, pairs[2] = {i ? chosen : pick(i, chosen)};
    const struct pair filled[2] = {chosen};
    const _Complex double z = i;
    const char text[] = "abc", *moving = text;
    int plain = 0, *const fixed = &plain;
    const char **where = &moving;
    ++*where, ++*fixed;
    peek(&n), peek(grid), peek(one), peek(sparse), peek(table), peek(&own.self), peek(made.x), peek(either.x);
    peek(pairs), peek(filled), peek(&z), peek(&fixed);
    assert(pick(i, chosen).a == (i == 1 ? 1 : 7) && *moving == 'b');
  }
}

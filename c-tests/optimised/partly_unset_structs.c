// expect: verified
// clang: -O1
// clang: -O3 -mavx2
// The optimiser packs, masks and speculates on unset parts that the source never uses.
#include <symrs.h>

#define APART __attribute__((noinline))
$input int K;
$input float F;
struct record { unsigned a : 3, b : 5, c : 9; float weight; char tag; };
struct optional { int is_set; double value; };

APART struct record make(int k) {
  struct record record;
  record.b = k, record.weight = F;
  return record;
}
APART void advance(struct record *record) { record->c = ++record->b; }
APART void double_all(int n, struct record *restrict to, const struct record *restrict from) {
  for (int i = 0; i < n; i++) to[i].weight = 2 * from[i].weight, to[i].b = from[i].b;
}
APART struct optional if_positive(int k) {
  struct optional result;
  if ((result.is_set = k > 0)) result.value = k;
  return result;
}
APART double twice_if_large(struct optional x) { return x.is_set && x.value > 1 ? 2 * x.value : 0; }

int main(void) {
  struct record one = make(K), from[17], to[17];
  advance(&one);
  $assert(one.c == (K + 1u) % 32 && one.weight == F);
  for (int i = 0; i < 17; i++) from[i] = make(i);
  double_all(17, to, from);
  $assert(to[16].b == 16 && to[3].weight == 2 * F);
  $assert(twice_if_large(if_positive(K)) == (K > 1 ? 2.0 * K : 0));
#ifdef USES_THE_UNSET
  $assert(to[3].a < 4);
#endif
}

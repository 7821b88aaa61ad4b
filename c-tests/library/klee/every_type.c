// expect: verified
// clang: -O0
// clang: -O2
#include <klee/klee.h>
#include <stdlib.h>

struct point { double x; short id; float weights[2]; };
int main(void) {
  struct point point;
  double *heap = malloc(2 * sizeof *heap);
  klee_make_symbolic(&point, sizeof point, "point");
  klee_make_symbolic(heap, 2 * sizeof *heap, NULL);
  klee_assume(point.x > heap[0] && point.weights[1] == heap[1]);
  klee_assert((point.x - heap[0]) * point.weights[1] * heap[1] >= 0 && point.id < 32768);
  int k = klee_range(-2, 3, "k");
  klee_assert(k * k <= 4 && klee_choose(3) < 3 && klee_is_symbolic(k) && klee_get_value_i32(k) == k);
  free(heap);
}

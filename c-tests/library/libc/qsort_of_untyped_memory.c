// expect: verified
// paths: 6
#include <klee/klee.h>
#include <stdlib.h>

static int ascending(const void *left, const void *right) {
  return (*(const int *)left > *(const int *)right) - (*(const int *)left < *(const int *)right);
}
int main(void) {
  int *a = malloc(3 * sizeof *a);
  klee_make_symbolic(a, 3 * sizeof *a, "a");
  qsort(a, 3, sizeof *a, ascending);
  klee_assert(a[0] <= a[1] && a[1] <= a[2]);
  free(a);
}

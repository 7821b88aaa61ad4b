// expect: verified
// paths: 24
#include <stdlib.h>
#include <symrs.h>

struct entry { int row; double value; };
static int by_row(const void *left, const void *right, void *direction) {
  return *(int *)direction * (((const struct entry *)left)->row - ((const struct entry *)right)->row);
}
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);

int main(void) {
  struct entry entries[] = {{1, 1}, {1, 2}, {2, 0}, {1, 3}, {1, 4}};
  qsort_r(entries, 5, sizeof *entries, by_row, &(int){-1});
  $assert(entries[0].row == 2 && entries[1].value * entries[2].value * entries[3].value * entries[4].value == 24);
}

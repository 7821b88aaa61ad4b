// expect: violated assertion
// message: qsort() swaps a tie
#include <stdlib.h>
#include <symrs.h>

struct entry { int row, column; };
static int by_row(const void *left, const void *right) {
  return ((const struct entry *)left)->row - ((const struct entry *)right)->row;
}
int main(void) {
  struct entry entries[] = {{1, 0}, {0, 5}, {1, 1}};
  qsort(entries, 3, sizeof *entries, by_row);
  $assert(entries[1].column < entries[2].column); // here
}

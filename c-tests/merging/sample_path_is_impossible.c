// expect: violated out-of-bounds
// args: --merge-always --max-errors 100
// A sample path does not ask Z3, so it may pass the check of an index and then come to a value that breaks it.
#include <stdlib.h>
#include <symrs.h>

static int ascending(const void *a, const void *b) { return (*(int *)a > *(int *)b) - (*(int *)a < *(int *)b); }
$input int A, B;

int main(void) {
  $assume(0 <= A && A <= 2);
  $assume(0 <= B && B <= 2);
  int index = A, two = 2, table[4] = {2, B, 0, 258};
  double cells[4] = {0.5, 1, -1.0, -0.5};
  if (index * two - A != 2) index = table[A] - 1;
  qsort(table, (A & 3) + 2, sizeof(int), ascending);
  cells[index] = cells[2];
}

// cs_dupl adds up the duplicates, and leaves the same matrix without any.
#include "csparse.h"

int main(void) {
  cs *A = malloc(sizeof *A);
  int rows = any_size(), cols = any_size();
  symrs_matrix before = any_cs("A", rows, cols, ANY_ORDER | SYMRS_HEAP, A);
  $assert(cs_dupl(A));
  symrs_assert_same(from_cs(A, SYMRS_UNSORTED), before);
  cs_spfree(A);
}

// cs_transpose gives the transpose, with sorted columns.
#include "csparse.h"

int main(void) {
  cs A;
  int rows = any_size(), cols = any_size();
  symrs_matrix a = any_cs("A", rows, cols, ANY_ORDER, &A);
  cs *C = cs_transpose(&A, 1);
  symrs_assert_same(from_cs(C, SYMRS_DUPLICATES(DUPLICATES)), symrs_transposed(a));
  cs_spfree(C);
}

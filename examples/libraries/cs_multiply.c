// cs_multiply gives A B, without duplicates.
#include "csparse.h"

int main(void) {
  cs A, B;
  int rows = any_size(), inner = any_size(), cols = any_size();
  symrs_matrix a = any_cs("A", rows, inner, ANY_ORDER, &A), b = any_cs("B", inner, cols, ANY_ORDER, &B);
  cs *C = cs_multiply(&A, &B);
  symrs_assert_same(from_cs(C, SYMRS_UNSORTED), symrs_product(a, b));
  cs_spfree(C);
}

// cs_add gives alpha A + beta B, without duplicates.
#include "csparse.h"

$input double ALPHA, BETA;

int main(void) {
  cs A, B;
  int rows = any_size(), cols = any_size();
  symrs_matrix a = symrs_scaled(ALPHA, any_cs("A", rows, cols, ANY_ORDER, &A));
  symrs_matrix b = symrs_scaled(BETA, any_cs("B", rows, cols, ANY_ORDER, &B));
  cs *C = cs_add(&A, &B, ALPHA, BETA);
  symrs_assert_same(from_cs(C, SYMRS_UNSORTED), symrs_sum(a, b));
  cs_spfree(C);
}

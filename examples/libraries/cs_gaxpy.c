// cs_gaxpy adds A x to y.
#include "csparse.h"

int main(void) {
  cs A;
  int rows = any_size(), cols = any_size();
  symrs_matrix x = symrs_any_dense("x", cols, 1, 0), y = symrs_any_dense("y", rows, 1, 0);
  symrs_matrix expected = symrs_sum(symrs_product(any_cs("A", rows, cols, ANY_ORDER, &A), x), y);
  $assert(cs_gaxpy(&A, x.values, y.values));
  symrs_assert_same(y, expected);
}

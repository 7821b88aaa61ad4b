#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;

int main(void) {
  int n = 1 + $choose_int(N);
  struct sparse a = {.rows = n, .cols = n};
  symrs_matrix dense = symrs_any_csc("A", n, n, SYMRS_LOWER | SYMRS_SYMMETRIC, &a.starts, &a.indices, &a.values);
  symrs_matrix x = symrs_any_dense("x", n, 1, 0), y = symrs_any_dense("y", n, 1, 0);
  symmetric_spmv(&a, x.values, y.values);
  symrs_assert_same(y, symrs_product(dense, x));
}

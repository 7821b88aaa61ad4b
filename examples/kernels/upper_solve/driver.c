#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;

int main(void) {
  int n = 1 + $choose_int(N), options = SYMRS_UPPER | SYMRS_NONZERO_DIAGONAL;
  struct sparse u = {.rows = n, .cols = n};
  symrs_matrix dense = symrs_any_csc("U", n, n, options, &u.starts, &u.indices, &u.values);
  symrs_matrix b = symrs_any_dense("b", n, 1, 0), x = symrs_scaled(1, b);
  upper_solve(&u, x.values);
  symrs_assert_same(symrs_product(dense, x), b);
}

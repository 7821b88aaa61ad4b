#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;

int main(void) {
  int n = 1 + $choose_int(N), options = SYMRS_LOWER | SYMRS_NONZERO_DIAGONAL;
  struct sparse l = {.rows = n, .cols = n};
  symrs_matrix dense = symrs_any_csr("L", n, n, options, &l.starts, &l.indices, &l.values);
  symrs_matrix solution = symrs_any_dense("x", n, 1, 0), x = symrs_product(dense, solution);
  lower_solve(&l, x.values);
  symrs_assert_same(x, solution);
}

#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;
$input double ALPHA, BETA;

int main(void) {
  struct sparse a = {.rows = 1 + $choose_int(N), .cols = 1 + $choose_int(N)};
  symrs_matrix dense = symrs_any_csr("A", a.rows, a.cols, 0, &a.starts, &a.indices, &a.values);
  symrs_matrix x = symrs_any_dense("x", a.cols, 1, 0), y = symrs_any_dense("y", a.rows, 1, 0);
  symrs_matrix expected = symrs_sum(symrs_scaled(ALPHA, symrs_product(dense, x)), symrs_scaled(BETA, y));
  csr_spmv(ALPHA, &a, x.values, BETA, y.values);
  symrs_assert_same(y, expected);
}

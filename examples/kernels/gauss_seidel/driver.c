#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;

int main(void) {
  int n = 1 + $choose_int(N);
  struct sparse a = {.rows = n, .cols = n};
  symrs_matrix upper = symrs_any_csr("A", n, n, SYMRS_NONZERO_DIAGONAL, &a.starts, &a.indices, &a.values);
  symrs_matrix lower = symrs_zeros(n, n), b = symrs_any_dense("b", n, 1, 0);
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++) symrs_at(lower, i, j) = symrs_at(upper, i, j), symrs_at(upper, i, j) = 0;
  symrs_matrix before = symrs_any_dense("x", n, 1, 0), x = symrs_scaled(1, before);
  gauss_seidel(&a, b.values, x.values);
  symrs_assert_same(symrs_sum(symrs_product(lower, x), symrs_product(upper, before)), b);
}

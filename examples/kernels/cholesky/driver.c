#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 2;

int main(void) {
  int n = 1 + $choose_int(N);
  symrs_matrix a = symrs_any_dense("A", n, n, SYMRS_SYMMETRIC), l = symrs_zeros(n, n);
  if (cholesky(n, a.values, l.values)) symrs_assert_same(symrs_product(l, symrs_transposed(l)), a);
}

#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 4;

int main(void) {
  int n = 1 + $choose_int(N);
  symrs_matrix l = symrs_any_dense("L", n, n, SYMRS_LOWER | SYMRS_UNIT_DIAGONAL);
  symrs_matrix u = symrs_any_dense("U", n, n, SYMRS_UPPER | SYMRS_NONZERO_DIAGONAL), a = symrs_product(l, u);
  lu(n, a.values);
  symrs_assert_same(symrs_sum(a, symrs_identity(n)), symrs_sum(l, u));
}

#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 4;

int main(void) {
  int n = 1 + $choose_int(N);
  symrs_matrix factor = symrs_any_dense("L", n, n, SYMRS_LOWER | SYMRS_UNIT_DIAGONAL);
  symrs_matrix pivots = symrs_any_dense("D", n, n, SYMRS_LOWER | SYMRS_UPPER | SYMRS_NONZERO_DIAGONAL);
  symrs_matrix a = symrs_product(symrs_product(factor, pivots), symrs_transposed(factor)), l = symrs_identity(n);
  double d[n];
  ldl(n, a.values, l.values, d);
  symrs_assert_same(l, factor);
  for (int i = 0; i < n; i++) $assert(d[i] == symrs_at(pivots, i, i));
}

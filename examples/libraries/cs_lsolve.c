// cs_lsolve solves L x = b. It wants the diagonal first in each column, as in a sorted matrix.
#include "csparse.h"

int main(void) {
  cs L;
  int size = any_size();
  symrs_matrix b = symrs_any_dense("b", size, 1, 0), x = symrs_scaled(1, b);
  symrs_matrix l = any_cs("L", size, size, SYMRS_LOWER | SYMRS_NONZERO_DIAGONAL, &L);
  $assert(cs_lsolve(&L, x.values));
  symrs_assert_same(symrs_product(l, x), b);
}

#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 4;

int main(void) {
  $assume(N > 0 && (N & (N - 1)) == 0);
  symrs_matrix a = symrs_any_dense("A", N, N, 0), b = symrs_any_dense("B", N, N, 0), c = symrs_zeros(N, N);
  strassen(N, a.values, b.values, c.values);
  symrs_assert_same(c, symrs_product(a, b));
}

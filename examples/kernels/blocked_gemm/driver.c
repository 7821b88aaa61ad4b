#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;

int main(void) {
  int m = 1 + $choose_int(N), k = 1 + $choose_int(N), n = 1 + $choose_int(N);
  real *a, *b, *c;
  symrs_matrix left = symrs_any_strided("A", m, k, 0, &a, k, 1), right = symrs_any_strided("B", k, n, 0, &b, n, 1);
  symrs_matrix before = symrs_any_strided("C", m, n, 0, &c, n, 1);
  blocked_gemm(m, k, n, 1 + $choose_int(N), a, b, c);
  symrs_assert_same(symrs_from_strided(m, n, 0, c, n, 1), symrs_sum(before, symrs_product(left, right)));
}

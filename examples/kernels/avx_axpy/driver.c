#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 9;
$input double ALPHA;

int main(void) {
  int n = 1 + $choose_int(N);
  symrs_matrix x = symrs_any_dense("x", n, 1, 0), y = symrs_any_dense("y", n, 1, 0);
  symrs_matrix expected = symrs_sum(symrs_scaled(ALPHA, x), y);
  avx_axpy(n, ALPHA, x.values, y.values);
  symrs_assert_same(y, expected);
}

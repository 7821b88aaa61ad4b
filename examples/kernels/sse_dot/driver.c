#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 9;

int main(void) {
  int n = $choose_int(N + 1);
  symrs_matrix x = symrs_any_dense("x", n, 1, 0), y = symrs_any_dense("y", n, 1, 0);
  $assert(sse_dot(n, x.values, y.values) == symrs_at(symrs_product(symrs_transposed(x), y), 0, 0));
}

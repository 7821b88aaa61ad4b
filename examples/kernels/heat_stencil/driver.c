#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 8;
$input double RATE;

int main(void) {
  int n = 1 + $choose_int(N);
  symrs_matrix step = symrs_scaled(1 - 2 * RATE, symrs_identity(n));
  for (int i = 0; i < n; i++) symrs_at(step, i, (i + 1) % n) += RATE, symrs_at(step, (i + 1) % n, i) += RATE;
  symrs_matrix u = symrs_any_dense("u", n, 1, 0), next = symrs_zeros(n, 1);
  heat_stencil(n, RATE, u.values, next.values);
  symrs_assert_same(next, symrs_product(step, u));
}

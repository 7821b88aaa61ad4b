#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 2;

int main(void) {
  int m = 1 + $choose_int(N), k = 1 + $choose_int(N), n = 1 + $choose_int(N);
  struct sparse a = {.rows = m, .cols = k}, b = {.rows = k, .cols = n}, c = sparse_new(m, n, m * n);
  symrs_matrix left = symrs_any_csr("A", m, k, 0, &a.starts, &a.indices, &a.values);
  symrs_matrix right = symrs_any_csr("B", k, n, 0, &b.starts, &b.indices, &b.values);
  spgemm(&a, &b, &c);
  symrs_matrix product = symrs_from_csr(m, n, SYMRS_UNSORTED, c.starts, c.indices, c.values);
  symrs_assert_same(product, symrs_product(left, right));
  sparse_free(&c);
}

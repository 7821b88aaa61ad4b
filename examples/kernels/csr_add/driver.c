#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 2;

int main(void) {
  int rows = 1 + $choose_int(N), cols = 1 + $choose_int(N);
  struct sparse a = {.rows = rows, .cols = cols}, b = a, c = sparse_new(rows, cols, rows * cols);
  symrs_matrix left = symrs_any_csr("A", rows, cols, 0, &a.starts, &a.indices, &a.values);
  symrs_matrix right = symrs_any_csr("B", rows, cols, 0, &b.starts, &b.indices, &b.values);
  csr_add(&a, &b, &c);
  symrs_assert_same(symrs_from_csr(rows, cols, 0, c.starts, c.indices, c.values), symrs_sum(left, right));
  sparse_free(&c);
}

#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;

int main(void) {
  struct sparse a = {.rows = 1 + $choose_int(N), .cols = 1 + $choose_int(N)};
  symrs_matrix dense = symrs_any_csr("A", a.rows, a.cols, 0, &a.starts, &a.indices, &a.values);
  struct sparse t = sparse_new(a.cols, a.rows, dense.stored);
  csr_transpose(&a, &t);
  symrs_assert_same(symrs_from_csr(t.rows, t.cols, 0, t.starts, t.indices, t.values), symrs_transposed(dense));
  sparse_free(&t);
}

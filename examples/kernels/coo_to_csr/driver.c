#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 3;

int main(void) {
  int m = 1 + $choose_int(N), n = 1 + $choose_int(N), *rows, *cols;
  double *values;
  symrs_matrix dense = symrs_any_coo("A", m, n, SYMRS_UNSORTED | SYMRS_AT_MOST(3), &rows, &cols, &values);
  struct sparse a = sparse_new(m, n, dense.stored);
  coo_to_csr(dense.stored, rows, cols, values, &a);
  symrs_assert_same(symrs_from_csr(m, n, SYMRS_UNSORTED, a.starts, a.indices, a.values), dense);
  sparse_free(&a);
}

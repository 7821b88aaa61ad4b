#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 2;

int main(void) {
  struct sparse a = {.rows = 1 + $choose_int(N), .cols = 1 + $choose_int(N)};
  int options = SYMRS_UNSORTED | SYMRS_DUPLICATES(2);
  symrs_matrix before = symrs_any_csr("A", a.rows, a.cols, options, &a.starts, &a.indices, &a.values);
  sum_duplicates(&a);
  symrs_assert_same(symrs_from_csr(a.rows, a.cols, SYMRS_UNSORTED, a.starts, a.indices, a.values), before);
}

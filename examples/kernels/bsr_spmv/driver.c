#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 2, BLOCK = 2;

int main(void) {
  struct sparse a = {.rows = 1 + $choose_int(N), .cols = 1 + $choose_int(N)};
  int stored = symrs_any_csr("pattern", a.rows, a.cols, 0, &a.starts, &a.indices, &a.values).stored;
  symrs_matrix blocks = symrs_any_dense("B", stored * BLOCK, BLOCK, 0);
  symrs_matrix dense = symrs_zeros(a.rows * BLOCK, a.cols * BLOCK);
  for (int i = 0; i < dense.rows; i++)
    for (int p = a.starts[i / BLOCK]; p < a.starts[i / BLOCK + 1]; p++)
      for (int c = 0; c < BLOCK; c++)
        symrs_at(dense, i, a.indices[p] * BLOCK + c) = symrs_at(blocks, p * BLOCK + i % BLOCK, c);
  a.values = blocks.values;
  symrs_matrix x = symrs_any_dense("x", dense.cols, 1, 0), y = symrs_zeros(dense.rows, 1);
  bsr_spmv(&a, BLOCK, x.values, y.values);
  symrs_assert_same(y, symrs_product(dense, x));
}

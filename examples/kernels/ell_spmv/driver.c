#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 2, WIDTH = 2;

int main(void) {
  int rows = 1 + $choose_int(N), cols = 1 + $choose_int(N);
  int columns[WIDTH * rows];
  symrs_matrix slots = symrs_any_dense("V", WIDTH, rows, 0), dense = symrs_zeros(rows, cols);
  for (int p = 0; p < WIDTH * rows; p++) {
    columns[p] = $choose_int(cols + 1) - 1;
    if (columns[p] >= 0) symrs_at(dense, p % rows, columns[p]) += slots.values[p];
  }
  symrs_matrix x = symrs_any_dense("x", cols, 1, 0), y = symrs_zeros(rows, 1);
  ell_spmv(rows, WIDTH, columns, slots.values, x.values, y.values);
  symrs_assert_same(y, symrs_product(dense, x));
}

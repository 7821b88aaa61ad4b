#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 6;

int main(void) {
  int rows = 1 + $choose_int(N), cols = 1 + $choose_int(N);
  symrs_matrix u = symrs_any_dense("u", rows, cols, 0), out = symrs_zeros(rows, cols);
  tiled_laplacian(rows, cols, 1 + $choose_int(3), u.values, out.values);
  symrs_matrix expected = symrs_zeros(rows, cols);
  for (int i = 1; i < rows - 1; i++)
    for (int j = 1; j < cols - 1; j++)
      for (int side = -1; side <= 1; side += 2)
        symrs_at(expected, i, j) += symrs_at(u, i + side, j) + symrs_at(u, i, j + side) - 2 * symrs_at(u, i, j);
  symrs_assert_same(out, expected);
}

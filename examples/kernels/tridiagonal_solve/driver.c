#include <symrs/matrix.h>

#include "kernels.h"

$input int N = 4;

int main(void) {
  // A product of bidiagonal factors is any tridiagonal matrix that needs no pivoting.
  int n = 1 + $choose_int(N);
  symrs_matrix l = symrs_any_dense("L", n, n, SYMRS_LOWER | SYMRS_UNIT_DIAGONAL);
  symrs_matrix u = symrs_any_dense("U", n, n, SYMRS_UPPER | SYMRS_NONZERO_DIAGONAL);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i - 1; j++) symrs_at(l, i, j) = symrs_at(u, j, i) = 0;
  symrs_matrix a = symrs_product(l, u), solution = symrs_any_dense("x", n, 1, 0), x = symrs_product(a, solution);
  double below[n], diagonal[n], above[n];
  for (int i = 0; i < n; i++) diagonal[i] = symrs_at(a, i, i);
  for (int i = 1; i < n; i++) below[i] = symrs_at(a, i, i - 1), above[i - 1] = symrs_at(a, i - 1, i);
  tridiagonal_solve(n, below, diagonal, above, x.values);
  symrs_assert_same(x, solution);
}

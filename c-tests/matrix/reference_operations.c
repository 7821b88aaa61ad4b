// expect: verified
#include <complex.h>
#include <symrs/matrix.h>

int main(void) {
  double _Complex a[] = {1 + 2 * I, 3}, b[] = {4 - I, 5 * I}, dot = 6 + 22 * I, hermitian[] = {1 - 2 * I, 3};
  symrs_matrix row = symrs_from_strided(1, 2, 0, a, 2, 1), column = symrs_from_strided(2, 1, 0, b, 1, 1);
  symrs_assert_same(symrs_product(row, column), symrs_from_strided(1, 1, 0, &dot, 1, 1));
  symrs_assert_same(symrs_transposed(symrs_conjugated(row)), symrs_from_strided(2, 1, 0, hermitian, 1, 1));

  int by_columns[] = {1, 3, 2, 4};
  symrs_matrix m = symrs_from_strided(2, 2, 0, by_columns, 1, 2);
  symrs_matrix n = symrs_sum(symrs_scaled(2 * I, m), symrs_identity(2));
  $assert(symrs_at(n, 0, 0) == 1 && symrs_at(n, 0, 1) == 0 && n.imaginary[1] == 4 && n.imaginary[2] == 6);
  $assert(symrs_at(symrs_from_strided(4, 1, 0, by_columns, -1, 1), 0, 0) == 4);
}

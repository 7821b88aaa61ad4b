// expect: verified
// paths: 24
#include <symrs/matrix.h>

int main(void) {
  unsigned long *order;
  symrs_matrix x = symrs_any_dense("x", 4, 1, 0), p = symrs_any_permutation(4, 0, &order);
  symrs_matrix moved = symrs_product(p, x);
  for (int k = 0; k < 4; k++) $assert(moved.values[k] == x.values[order[k]]);
  symrs_assert_same(symrs_from_permutation(4, 0, order), p);
}

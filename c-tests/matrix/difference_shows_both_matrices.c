// expect: violated assertion
// message: entry (0, 1) differs
// message: actual, 2 by 2
// message: [1, 2]
// message: expected, 2 by 2
// message: [1, 3]
#include <symrs/matrix.h>

int main(void) {
  double values[] = {1, 2, 3, 4};
  symrs_matrix a = symrs_from_strided(2, 2, 0, values, 2, 1);
  symrs_assert_same(a, symrs_transposed(a));  // here
}

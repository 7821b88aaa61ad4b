// expect: violated assertion
// message: entry (7, 13) differs
// message: rows 6 to 11, columns 12 to 17
#include <complex.h>
#include <symrs/matrix.h>

int main(void) {
  symrs_matrix a = symrs_scaled(I, symrs_identity(20)), b = symrs_scaled(1, a);
  b.imaginary[7 * 20 + 13] = 1;
  symrs_assert_same(a, b);  // here
}

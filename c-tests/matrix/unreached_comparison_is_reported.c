// expect: verified
// message: no execution reaches 1 assertion
#include <symrs/matrix.h>

int main(void) {
  symrs_matrix a = symrs_identity($choose_int(2));
  if (a.rows > 1) symrs_assert_same(a, a);
}

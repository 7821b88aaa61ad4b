#include <symrs/matrix.h>

#include "kernels.h"

int main(void) {
  float *a, t[16];
  symrs_matrix dense = symrs_any_strided("A", 4, 4, 0, &a, 4, 1);
  sse_transpose(a, t);
  symrs_assert_same(symrs_from_strided(4, 4, 0, (float *)t, 4, 1), symrs_transposed(dense));
}

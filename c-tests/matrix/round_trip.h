// Reads back an arbitrary matrix. The count of paths shows that each valid one is made exactly once.
#include <symrs/matrix.h>

#define JOIN(left, right) left##right
#define CALL(prefix, format) JOIN(prefix, format)
#ifndef VALUE
#define VALUE double
#endif

int main(void) {
  long *major;
  unsigned char *minor;
  VALUE *values;
  symrs_matrix a = CALL(symrs_any_, FORMAT)("A", ROWS, COLS, OPTIONS, &major, &minor, &values);
#ifdef IS_COO
  symrs_matrix back = symrs_from_coo(ROWS, COLS, OPTIONS, a.stored, major, minor, values);
#else
  symrs_matrix back = CALL(symrs_from_, FORMAT)(ROWS, COLS, OPTIONS, major, minor, values);
#endif
  symrs_assert_same(back, a);
  $assert(back.stored == a.stored);
}

// expect: incomplete unsupported
// message: SYMRS_DUPLICATES takes
#include <symrs/matrix.h>

int main(void) {
  int *starts, *columns;
  double *values;
  symrs_any_csr("A", 1, 1, SYMRS_DUPLICATES(256), &starts, &columns, &values);
}

// expect: violated out-of-bounds
#include <symrs/matrix.h>

int main(void) {
  int *starts, *columns;
  double *values;
  symrs_any_csr("A", 2, 2, SYMRS_FULL_DIAGONAL, &starts, &columns, &values);
  return columns[starts[2]];  // here
}

// expect: verified
#include <stdlib.h>
#include <symrs/matrix.h>

int main(void) {
  int *starts, *columns;
  double *values;
  symrs_matrix l = symrs_any_csr("L", 2, 2, SYMRS_LOWER | SYMRS_UNIT_DIAGONAL | SYMRS_NO_DIAGONAL, &starts, &columns, &values);
  $assert(symrs_at(l, 0, 0) == 1 && symrs_at(l, 1, 1) == 1 && symrs_at(l, 0, 1) == 0);
  $assert(starts[0] == 0 && starts[1] == 0 && starts[2] == l.stored);
  $assert(symrs_at(l, 1, 0) == (l.stored ? values[0] : 0));

  const int options = SYMRS_SYMMETRIC | SYMRS_UPPER | SYMRS_NONZERO_DIAGONAL | SYMRS_ONE_BASED | SYMRS_HEAP;
  symrs_matrix s = symrs_any_csr("S", 2, 2, options, &starts, &columns, &values);
  $assert(starts[0] == 1 && columns[0] == 1 && values[0] != 0 && columns[s.stored - 1] == 2);
  $assert(symrs_at(s, 1, 0) == (s.stored == 3 ? values[1] : 0));
  free(starts);
  free(columns);
  free(values);
}

// expect: violated assertion
// message: element 2 of the array is no entry
#include <symrs/matrix.h>

int main(void) {
  double *values;
  symrs_any_strided("A", 2, 2, 0, &values, 3, 1);
  for (int k = 0; k < 5; k++) values[k] = 0;
  symrs_from_strided(2, 2, 0, values, 3, 1);  // here
}

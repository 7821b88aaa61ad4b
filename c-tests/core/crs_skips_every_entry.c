// expect: violated assertion
// with: ../../examples/crs/driver.c
// message: y[0] = 0, expected A[0][0]*V[0]
#include "../../examples/crs/crs.h"

void crs_times_vector(const crs *matrix, const double *vector, double *product) {
  for (unsigned row = 0; row < matrix->height; row++) product[row] = 0;
}

// expect: violated uninitialized
// with: ../../examples/crs/driver.c
// message: `y[0]` is used
#include "../../examples/crs/crs.h"

void crs_times_vector(const crs *matrix, const double *vector, double *product) {
  for (unsigned row = 0; row < matrix->height; row++) {
    double sum = 0;
    for (unsigned k = matrix->first[row]; k < matrix->first[row + 1]; k++)
      product[row] = sum += matrix->entry[k] * vector[matrix->column[k]];
  }
}

#include "crs.h"

void crs_times_vector(const crs *matrix, const double *vector, double *product) {
  for (unsigned row = 0; row < matrix->height; row++) {
    double sum = 0;
    for (unsigned k = matrix->first[row]; k < matrix->first[row + 1]; k++)
      // Wrong: right only on the diagonal.
      sum += matrix->entry[k] * vector[row];
    product[row] = sum;
  }
}

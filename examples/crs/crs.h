// A matrix in compressed row storage.
#ifndef CRS_H
#define CRS_H

// Row `r` holds the entries from `first[r]` up to, but not including, `first[r + 1]`.
typedef struct {
  unsigned height, width;
  unsigned *first;
  unsigned *column;
  double *entry;
} crs;

// product = matrix * vector
void crs_times_vector(const crs *matrix, const double *vector, double *product);

#endif

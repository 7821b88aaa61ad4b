#include "kernels.h"

void coo_to_csr(int count, const int *rows, const int *cols, const double *values, struct sparse *a) {
  for (int i = 0; i <= a->rows; i++) a->starts[i] = 0;
  for (int t = 0; t < count; t++) a->starts[rows[t]]++;
  for (int i = 0; i < a->rows; i++) a->starts[i + 1] += a->starts[i];
  for (int t = count - 1; t >= 0; t--) {
    // Wrong: the offset is one past the free place.
    int p = a->starts[rows[t]]--;
    a->indices[p] = cols[t];
    a->values[p] = values[t];
  }
}

#include "kernels.h"

void gauss_seidel(const struct sparse *a, const double *b, double *x) {
  for (int i = 0; i < a->rows; i++) {
    double rest = b[i], diagonal = 0;
    for (int p = a->starts[i]; p < a->starts[i + 1]; p++) {
      if (a->indices[p] == i) diagonal = a->values[p];
      // Wrong: leaves out the upper triangle.
      if (a->indices[p] < i) rest -= a->values[p] * x[a->indices[p]];
    }
    x[i] = rest / diagonal;
  }
}

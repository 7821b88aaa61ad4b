#include "kernels.h"

void tridiagonal_solve(int n, const double *below, double *diagonal, const double *above, double *x) {
  for (int i = 1; i < n; i++) {
    double factor = below[i] / diagonal[i - 1];
    diagonal[i] -= factor * above[i - 1];
    x[i] -= factor * x[i - 1];
  }
  x[n - 1] /= diagonal[n - 1];
  for (int i = n - 2; i >= 0; i--) x[i] = (x[i] - above[i] * x[i + 1]) / diagonal[i];
}

#include <math.h>

#include "kernels.h"

int cholesky(int n, const double *a, double *l) {
  for (int j = 0; j < n; j++)
    for (int i = j; i < n; i++) {
      double rest = a[i * n + j];
      for (int k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      // Wrong: a zero pivot gets through.
      if (i == j && rest < 0) return 0;
      l[i * n + j] = i == j ? sqrt(rest) : rest / l[j * n + j];
    }
  return 1;
}

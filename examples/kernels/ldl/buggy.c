#include "kernels.h"

void ldl(int n, const double *a, double *l, double *d) {
  for (int j = 0; j < n; j++)
    for (int i = j; i < n; i++) {
      double rest = a[i * n + j];
      // Wrong: D is left out.
      for (int k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      if (i == j) d[j] = rest;
      if (i != j) l[i * n + j] = rest / d[j];
    }
}

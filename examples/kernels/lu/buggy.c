#include "kernels.h"

void lu(int n, double *a) {
  for (int k = 0; k < n; k++)
    for (int i = k + 1; i < n; i++) {
      a[i * n + k] /= a[k * n + k];
      // Wrong: updates only a triangle.
      for (int j = i; j < n; j++) a[i * n + j] -= a[i * n + k] * a[k * n + j];
    }
}

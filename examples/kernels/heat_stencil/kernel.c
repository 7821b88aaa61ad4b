#include "kernels.h"

void heat_stencil(int n, double rate, const double *u, double *next) {
  for (int i = 0; i < n; i++) {
    int left = (i + n - 1) % n, right = (i + 1) % n;
    next[i] = u[i] + rate * (u[left] - 2 * u[i] + u[right]);
  }
}

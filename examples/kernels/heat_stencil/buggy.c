#include "kernels.h"

void heat_stencil(int n, double rate, const double *u, double *next) {
  for (int i = 0; i < n; i++) {
    // Wrong: in C, -1 % n is -1.
    int left = (i - 1) % n, right = (i + 1) % n;
    next[i] = u[i] + rate * (u[left] - 2 * u[i] + u[right]);
  }
}

#include "kernels.h"

void strassen(int n, const double *a, const double *b, double *c) {
  // For each product, the weights of the four quarters of A, of B and of C.
  static const int weights[7][3][4] = {
      {{1, 0, 0, 1}, {1, 0, 0, 1}, {1, 0, 0, 1}},
      {{0, 0, 1, 1}, {1, 0, 0, 0}, {0, 0, 1, -1}},
      {{1, 0, 0, 0}, {0, 1, 0, -1}, {0, 1, 0, 1}},
      {{0, 0, 0, 1}, {-1, 0, 1, 0}, {1, 0, 1, 0}},
      {{1, 1, 0, 0}, {0, 0, 0, 1}, {-1, 1, 0, 0}},
      {{-1, 0, 1, 0}, {1, 1, 0, 0}, {0, 0, 0, 1}},
      {{0, 1, 0, -1}, {0, 0, 1, 1}, {1, 0, 0, 0}},
  };
  for (int p = 0; p < n * n; p++) c[p] = n == 1 ? a[0] * b[0] : 0;
  for (int m = 0, half = n / 2; m < 7 && half > 0; m++) {
    double left[half * half], right[half * half], product[half * half];
    for (int p = 0; p < half * half; p++) left[p] = right[p] = 0;
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) {
        int quarter = i / half * 2 + j / half, p = i % half * half + j % half;
        left[p] += weights[m][0][quarter] * a[i * n + j];
        right[p] += weights[m][1][quarter] * b[i * n + j];
      }
    strassen(half, left, right, product);
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++)
        c[i * n + j] += weights[m][2][i / half * 2 + j / half] * product[i % half * half + j % half];
  }
}

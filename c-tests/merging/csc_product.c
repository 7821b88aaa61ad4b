// expect: verified
// paths: 33554432
// Each stored entry adds its term to its own row of y, in all 2^25 patterns.
#include <symrs/matrix.h>

#ifndef N
#define N 5
#endif

static void csc_gaxpy(int n, const int *starts, const int *rows, const double *values, const double *x, double *y) {
  for (int j = 0; j < n; j++)
    for (int k = starts[j]; k < starts[j + 1]; k++) y[rows[k]] += values[k] * x[j];
}

int main(void) {
  int *starts, *rows;
  double *values;
  symrs_matrix x = symrs_any_dense("x", N, 1, 0), y = symrs_any_dense("y", N, 1, 0);
  symrs_matrix a = symrs_any_csc("A", N, N, 0, &starts, &rows, &values);
  symrs_matrix expected = symrs_sum(y, symrs_product(a, x));
  csc_gaxpy(N, starts, rows, values, x.values, y.values);
  symrs_assert_same(y, expected);
}

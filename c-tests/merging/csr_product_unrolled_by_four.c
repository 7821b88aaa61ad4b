// expect: verified
// paths: 33554432
// The unrolled loop and its remainder take each entry of a row once, and stay within blocks of exactly nnz entries.
#include <stdlib.h>
#include <symrs.h>

#ifndef N
#define N 5
#endif
$input double A[N][N], X[N];

static void multiply(const int *starts, const int *columns, const double *values, const double *x, double *y) {
  for (int i = 0; i < N; i++) {
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    int k = starts[i], end = starts[i + 1];
    for (; k + 4 <= end; k += 4) {
      s0 += values[k] * x[columns[k]];
      s1 += values[k + 1] * x[columns[k + 1]];
      s2 += values[k + 2] * x[columns[k + 2]];
      s3 += values[k + 3] * x[columns[k + 3]];
    }
    for (; k < end; k++) s0 += values[k] * x[columns[k]];
    y[i] = (s0 + s1) + (s2 + s3);
  }
}

int main(void) {
  int stored[N][N], starts[N + 1] = {0}, count = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) count += stored[i][j] = $choose_int(2);
  int *columns = malloc(count * sizeof *columns);
  double *values = malloc(count * sizeof *values), y[N];
  for (int i = 0, k = 0; i < N; starts[++i] = k)
    for (int j = 0; j < N; j++)
      if (stored[i][j]) columns[k] = j, values[k++] = A[i][j];
  multiply(starts, columns, values, X, y);
  for (int i = 0; i < N; i++) {
    double expected = 0;
    for (int j = 0; j < N; j++)
      if (stored[i][j]) expected += A[i][j] * X[j];
    $assert(y[i] == expected);
  }
  free(columns), free(values);
}

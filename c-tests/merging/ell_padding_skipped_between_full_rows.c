// expect: violated uninitialized
// The padding is skipped when the first and last rows are full, although a row between them may be shorter.
#include <stdlib.h>
#include <symrs.h>

#ifndef N
#define N 5
#endif
$input double A[N][N], X[N];
struct ell { int width, columns[N][N]; double values[N][N]; };

static void to_ell(const int *starts, const int *columns, const double *values, struct ell *e) {
  int dense = starts[1] == N && starts[N] - starts[N - 1] == N;
  e->width = 0;
  for (int i = 0; i < N; i++)
    if (starts[i + 1] - starts[i] > e->width) e->width = starts[i + 1] - starts[i];
  for (int i = 0; i < N; i++) {
    int slot = 0;
    for (int k = starts[i]; k < starts[i + 1]; k++, slot++) e->columns[slot][i] = columns[k], e->values[slot][i] = values[k];
    if (!dense)
      for (; slot < e->width; slot++) e->columns[slot][i] = 0, e->values[slot][i] = 0;
  }
}

int main(void) {
  int starts[N + 1] = {0}, columns[N * N], count = 0;
  double values[N * N], expected[N] = {0};
  for (int i = 0; i < N; starts[++i] = count)
    for (int j = 0; j < N; j++)
      if ($choose_int(2)) columns[count] = j, values[count++] = A[i][j], expected[i] += A[i][j] * X[j];
  struct ell *e = malloc(sizeof *e);
  to_ell(starts, columns, values, e);
  for (int i = 0; i < N; i++) {
    double y = 0;
    for (int slot = 0; slot < e->width; slot++) y += e->values[slot][i] * X[e->columns[slot][i]]; // here
    $assert(y == expected[i]);
  }
  free(e);
}

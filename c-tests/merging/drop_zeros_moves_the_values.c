// expect: violated use-after-free
// The block shrinks, and so moves, only once N * (N - 1) stored zeros are dropped.
// If an entry is left, the caller then reads it from the old block.
#include <stdlib.h>
#include <symrs.h>

#ifndef N
#define N 4
#endif
$input double A[N][N];
struct csr { int starts[N + 1], *columns; double *values; };

static void drop_zeros(struct csr *a) {
  int kept = 0, k = 0;
  for (int i = 0; i < N; a->starts[++i] = kept)
    for (; k < a->starts[i + 1]; k++)
      if (a->values[k] != 0) a->columns[kept] = a->columns[k], a->values[kept++] = a->values[k];
  if (kept > 0 && k - kept >= N * (N - 1)) a->values = realloc(a->values, kept * sizeof(double));
}

int main(void) {
  int stored[N][N], count = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) count += stored[i][j] = $choose_int(2);
  double *values = malloc(count * sizeof(double));
  struct csr a = {{0}, malloc(count * sizeof(int)), values};
  for (int i = 0, k = 0; i < N; a.starts[++i] = k)
    for (int j = 0; j < N; j++)
      if (stored[i][j]) a.columns[k] = j, values[k++] = A[i][j];
  drop_zeros(&a);
  for (int i = 0; i < N; i++)
    for (int k = a.starts[i]; k < a.starts[i + 1]; k++) $assert(values[k] == A[i][a.columns[k]]); // here
  free(a.columns), free(a.values);
}

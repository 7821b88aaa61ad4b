// expect: verified
// paths: 33554432
// A counting sort by column is stable, so the result is a sorted CSR form of the transpose, in all 2^25 patterns.
#include <stdlib.h>
#include <symrs/matrix.h>

#ifndef N
#define N 5
#endif
struct csr { int *starts, *columns; double *values; };

static struct csr transpose(struct csr a) {
  int count = a.starts[N], next[N];
  struct csr t = {calloc(N + 1, sizeof(int)), malloc(count * sizeof(int)), malloc(count * sizeof(double))};
  for (int k = 0; k < count; k++) t.starts[a.columns[k] + 1]++;
  for (int j = 0; j < N; j++) next[j] = t.starts[j], t.starts[j + 1] += t.starts[j];
  for (int i = 0; i < N; i++)
    for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
      int place = next[a.columns[k]]++;
      t.columns[place] = i;
      t.values[place] = a.values[k];
    }
  return t;
}

int main(void) {
  struct csr a;
  symrs_matrix dense = symrs_any_csr("A", N, N, 0, &a.starts, &a.columns, &a.values);
  struct csr t = transpose(a);
  symrs_assert_same(symrs_from_csr(N, N, 0, t.starts, t.columns, t.values), symrs_transposed(dense));
  free(t.starts), free(t.columns), free(t.values);
}

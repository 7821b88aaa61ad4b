// expect: violated out-of-bounds
// For operands over half full, equal row offsets are taken to mean equal patterns, and the sum gets room for only one.
#include <stdlib.h>
#include <symrs/matrix.h>

#ifndef N
#define N 4
#endif
struct csr { int *starts, *columns; double *values; };

static struct csr add(struct csr a, struct csr b) {
  int same = 2 * a.starts[N] > N * N;
  for (int i = 1; i <= N; i++) same &= a.starts[i] == b.starts[i];
  int room = same ? a.starts[N] : a.starts[N] + b.starts[N], count = 0;
  struct csr c = {calloc(N + 1, sizeof(int)), malloc(room * sizeof(int)), malloc(room * sizeof(double))};
  for (int i = 0; i < N; c.starts[++i] = count)
    for (int p = a.starts[i], q = b.starts[i]; p < a.starts[i + 1] || q < b.starts[i + 1];) {
      int left = p < a.starts[i + 1] ? a.columns[p] : N, right = q < b.starts[i + 1] ? b.columns[q] : N;
      double sum = 0;
      if (left <= right) sum += a.values[p++];
      if (right <= left) sum += b.values[q++];
      c.columns[count] = left < right ? left : right, c.values[count++] = sum; // here
    }
  return c;
}

int main(void) {
  struct csr a, b;
  symrs_matrix left = symrs_any_csr("A", N, N, 0, &a.starts, &a.columns, &a.values);
  symrs_matrix right = symrs_any_csr("B", N, N, 0, &b.starts, &b.columns, &b.values);
  struct csr c = add(a, b);
  symrs_assert_same(symrs_from_csr(N, N, 0, c.starts, c.columns, c.values), symrs_sum(left, right));
  free(c.starts), free(c.columns), free(c.values);
}

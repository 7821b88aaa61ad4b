// expect: violated division-by-zero
// Row i is divided by the number of free slots in row i and column i, and there are none if both are full.
#include <symrs/matrix.h>

#ifndef N
#define N 5
#endif

static void scale_rows(const int *starts, const int *columns, double *values, double *factors) {
  int heights[N] = {0};
  for (int i = 0; i < N; i++)
    for (int k = starts[i]; k < starts[i + 1]; k++) heights[columns[k]]++;
  for (int i = 0; i < N; i++) {
    int free_slots = 2 * N - heights[i] - (starts[i + 1] - starts[i]);
    factors[i] = 1.0 / free_slots; // here
    for (int k = starts[i]; k < starts[i + 1]; k++) values[k] *= factors[i];
  }
}

int main(void) {
  int *starts, *columns;
  double *values, factors[N];
  symrs_matrix a = symrs_any_csr("A", N, N, 0, &starts, &columns, &values), diagonal = symrs_zeros(N, N);
  scale_rows(starts, columns, values, factors);
  for (int i = 0; i < N; i++) symrs_at(diagonal, i, i) = factors[i];
  symrs_assert_same(symrs_from_csr(N, N, 0, starts, columns, values), symrs_product(diagonal, a));
}

// expect: verified
// with: ../../examples/crs/crs.c
// paths: 512
#include <symrs.h>

#include "../../examples/crs/crs.h"

// The structure is arbitrary too: assumptions, not choices, make it a valid matrix.
#define N 3
$input unsigned START[N + 1], COLUMN[N * N];
$input double VALUE[N * N], X[N];
int main(void) {
  double dense[N][N], y[N];
  $assume(START[0] == 0);
  for (int i = 0; i < N; i++) {
    $assume(START[i] <= START[i + 1] && START[i + 1] <= START[i] + N);
    for (int j = 0; j < N; j++) dense[i][j] = 0;
    for (unsigned k = START[i]; k < START[i + 1]; k++) {
      $assume(0 <= COLUMN[k] && COLUMN[k] < N && (k == START[i] || COLUMN[k - 1] < COLUMN[k]));
      dense[i][COLUMN[k]] = VALUE[k];
    }
  }
  crs sparse = {N, N, START, COLUMN, VALUE};
  crs_times_vector(&sparse, X, y);
  for (int i = 0; i < N; i++) {
    double expected = 0;
    for (int j = 0; j < N; j++) expected += dense[i][j] * X[j];
    $assert(y[i] == expected);
  }
}

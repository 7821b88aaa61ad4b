// A matrix to factor, and the two properties of its factors.
#include <math.h>
#include <symrs.h>

enum { N = 3 };
$input double A[N][N];
static double q[N][N], r[N][N];

static void start(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) r[i][j] = A[i][j], q[i][j] = i == j;
}

// Only the upper triangle of `r` is read.
static void check(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      double product = 0, gram = 0;
      for (int k = 0; k <= j; k++) product += q[i][k] * r[k][j];
      for (int k = 0; k < N; k++) gram += q[k][i] * q[k][j];
      $assert(product == A[i][j]);
      $assert(gram == (i == j));
    }
}

// expect: verified
#include <math.h>
#include <string.h>
#include <symrs.h>

#define N 7
$input double A[N][N], B[N];
int main(void) {
  double a[N][N], x[N];
  memcpy(a, A, sizeof a);
  memcpy(x, B, sizeof x);
  for (int k = 0; k < N; k++) {
    $assume(a[k][k] != 0);
    for (int i = k + 1; i < N; i++) {
      double f = a[i][k] / a[k][k];
      for (int j = k; j < N; j++) a[i][j] -= f * a[k][j];
      x[i] -= f * x[k];
    }
  }
  for (int i = N; i--;) {
    for (int j = i + 1; j < N; j++) x[i] -= a[i][j] * x[j];
    x[i] /= a[i][i];
  }
  for (int i = 0; i < N; i++) {
    double r = -B[i];
    for (int j = 0; j < N; j++) r += A[i][j] * x[j];
    $assert(fabs(r) < 1e-9);
  }
}

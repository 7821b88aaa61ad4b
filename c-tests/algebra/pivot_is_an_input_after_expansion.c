// expect: verified
#include <symrs.h>

#define N 6
$input double L[N][N], U[N][N];
int main(void) {
  double a[N][N];
  for (int i = 0; i < N; i++) {
    $assume(U[i][i] != 0);
    for (int j = 0; j < N; j++) {
      a[i][j] = 0;
      for (int k = 0; k <= i && k <= j; k++) a[i][j] += (k == i ? 1 : L[i][k]) * U[k][j];
    }
  }
  for (int k = 0; k < N; k++)
    for (int i = k + 1; i < N; i++) {
      a[i][k] /= a[k][k];
      for (int j = k + 1; j < N; j++) a[i][j] -= a[i][k] * a[k][j];
    }
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) $assert(a[i][j] == (j < i ? L : U)[i][j]);
}

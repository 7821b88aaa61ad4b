// expect: verified
#include <math.h>
#include <symrs.h>

#define N 5
$input double L[N][N];
int main(void) {
  double a[N][N], c[N][N];
  for (int i = 0; i < N; i++) {
    $assume(L[i][i] > 0);
    for (int j = 0; j <= i; j++) {
      a[i][j] = 0;
      for (int k = 0; k <= j; k++) a[i][j] += L[i][k] * L[j][k];
    }
  }
  for (int i = 0; i < N; i++)
    for (int j = 0; j <= i; j++) {
      double s = a[i][j];
      for (int k = 0; k < j; k++) s -= c[i][k] * c[j][k];
      c[i][j] = i == j ? sqrt(s) : s / c[j][j];
      $assert(c[i][j] == L[i][j]);
    }
}

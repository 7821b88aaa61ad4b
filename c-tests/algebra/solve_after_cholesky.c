// expect: verified
#include <math.h>
#include <symrs.h>

#define N 6
$input double A[N][N], B[N];
int main(void) {
  double l[N][N], x[N];
  for (int j = 0; j < N; j++) {
    double rest = A[j][j];
    for (int k = 0; k < j; k++) rest -= l[j][k] * l[j][k];
    $assume(rest > 0);
    double scale = 1 / sqrt(rest);
    for (int i = j; i < N; i++) {
      l[i][j] = A[i][j];
      for (int k = 0; k < j; k++) l[i][j] -= l[i][k] * l[j][k];
      l[i][j] *= scale;
    }
  }
  for (int i = 0; i < N; i++) {
    x[i] = B[i];
    for (int k = 0; k < i; k++) x[i] -= l[i][k] * x[k];
    x[i] /= l[i][i];
  }
  for (int i = N - 1; i >= 0; i--) {
    for (int k = i + 1; k < N; k++) x[i] -= l[k][i] * x[k];
    x[i] /= l[i][i];
  }
  for (int i = 0; i < N; i++) {
    double row = 0;
    for (int j = 0; j < N; j++) row += (i > j ? A[i][j] : A[j][i]) * x[j];
    $assert(row == B[i]);
  }
}

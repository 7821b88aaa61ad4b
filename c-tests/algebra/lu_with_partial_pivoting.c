// expect: verified
#include <math.h>
#include <symrs.h>

#ifndef N
#define N 3
#endif
$input double A[N][N], B[N];
int main(void) {
  double u[N][N + 1], x[N];
  for (int i = 0; i < N; i++)
    for (int j = 0; j <= N; j++) u[i][j] = j < N ? A[i][j] : B[i];
  for (int k = 0; k < N; k++) {
    int best = k;
    for (int i = k + 1; i < N; i++)
      if (fabs(u[i][k]) > fabs(u[best][k])) best = i;
    for (int j = 0; j <= N; j++) {
      double moved = u[k][j];
      u[k][j] = u[best][j], u[best][j] = moved;
    }
    if (u[k][k] == 0) return 0;
    for (int i = k + 1; i < N; i++)
      for (int j = N; j > k; j--) u[i][j] -= u[i][k] / u[k][k] * u[k][j];
  }
  for (int i = N - 1; i >= 0; i--) {
    x[i] = u[i][N];
    for (int j = i + 1; j < N; j++) x[i] -= u[i][j] * x[j];
    x[i] /= u[i][i];
  }
  for (int i = 0; i < N; i++) {
    double row = 0;
    for (int j = 0; j < N; j++) row += A[i][j] * x[j];
    $assert(row == B[i]);
  }
}

// expect: violated assertion
#include <math.h>
#include <symrs.h>

#define N 6
$input double A[N][N];
int main(void) {
  double l[N][N];
  for (int i = 0; i < N; i++)
    for (int j = 0; j <= i; j++) {
      double rest = A[i][j];
      for (int k = j == N - 1; k < j; k++) rest -= l[i][k] * l[j][k];
      if (i == j) $assume(rest > 0);
      l[i][j] = i == j ? sqrt(rest) : rest / l[j][j];
    }
  double corner = 0;
  for (int k = 0; k < N; k++) corner += l[N - 1][k] * l[N - 1][k];
  $assert(corner == A[N - 1][N - 1]); // here
}

// expect: verified
// clang: -O0
// clang: -O2
#include <math.h>
#include <symrs.h>

$input double W[3][3];
int main(void) {
  double d[3][3];
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++) {
      $assume(W[i][j] > 0);
      d[i][j] = i == j ? 0 : (i + j) % 2 ? W[i][j] : INFINITY;
    }
  for (int k = 0; k < 3; k++)
    for (int i = 0; i < 3; i++)
      for (int j = 0; j < 3; j++)
        if (d[i][k] + d[k][j] < d[i][j]) d[i][j] = d[i][k] + d[k][j];
  $assert(d[0][2] == W[0][1] + W[1][2]);
}

// expect: verified
#include <math.h>
#include <symrs.h>

#define N 4
$input double X[N];
int main(void) {
  double v[N], square = 0, length = 0, along = 0;
  for (int i = 0; i < N; i++) square += X[i] * X[i], v[i] = X[i];
  v[0] += X[0] < 0 ? -sqrt(square) : sqrt(square);
  for (int i = 0; i < N; i++) length += v[i] * v[i], along += v[i] * X[i];
  $assume(length != 0);
  for (int i = 1; i < N; i++) $assert(X[i] - 2 * along / length * v[i] == 0);
}

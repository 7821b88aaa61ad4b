// expect: verified
#include <symrs.h>

#define N 1100

$input double X[N];
$input int I, J, K;

static void swap(double *a, double *b) {
  double kept = *a;
  *a = *b;
  *b = kept;
}

int main(void) {
  double x[N];
  $assume(0 <= I && I < N && 0 <= J && J < N && 0 <= K && K < N);
  for (int k = 0; k < N; k++) x[k] = X[k];
  swap(x + I, x + J);
  $assert(x[I] == X[J]);
  swap(x + J, x + I);
  $assert(x[K] == X[K]);
}

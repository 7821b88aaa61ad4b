// expect: verified
#include <stdlib.h>
#include <symrs.h>

$input int N;
int main(void) {
  $assume(N > 0 && N <= 200);
  double *p = malloc(N * N * sizeof *p);
  p[N * N - 1] = 0;
  free(p);
}

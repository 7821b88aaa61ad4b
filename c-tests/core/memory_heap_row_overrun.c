// expect: violated out-of-bounds
// clang: -O0
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  int n = 2, m = 3;
  double(*a)[m] = malloc(n * sizeof *a);
  for (int j = 0; j <= m; j++) a[0][j] = 1; // here
  free(a);
}

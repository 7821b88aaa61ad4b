// expect: verified
// paths: 2
#include <stdlib.h>
#include <symrs.h>

$input unsigned N;
int main(void) {
  $assume(N == 1000000 || N == 3000001);
  char *a = malloc(N);
  a[N - 1] = 1;
  free(a);
}

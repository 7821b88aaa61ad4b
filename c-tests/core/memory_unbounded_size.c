// expect: incomplete limit
#include <stdlib.h>
#include <symrs.h>

$input unsigned N;
int main(void) {
  $assume(N > 1u << 30);
  free(malloc(N));
}

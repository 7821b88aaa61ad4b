// expect: violated memory-leak
// args: --malloc-may-fail
// clang: -O0
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  double *a = malloc(16);
  if (!a) return 1;
  a = realloc(a, 32);
  if (!a) return 1;
  free(a);
}

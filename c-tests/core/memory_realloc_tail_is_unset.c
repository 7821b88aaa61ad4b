// expect: violated uninitialized
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  double *p = calloc(2, 8);
  p = realloc(p, 24);
  double s = p[1] + p[2];
  free(p);
}

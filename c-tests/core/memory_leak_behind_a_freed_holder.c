// expect: violated memory-leak
#include <stdlib.h>
#include <symrs.h>

struct m {
  double *v;
} *keep;
int main(void) {
  keep = malloc(sizeof *keep);
  keep->v = malloc(8);
  free(keep);
}

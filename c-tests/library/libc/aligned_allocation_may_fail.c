// expect: violated null-dereference
// args: --malloc-may-fail
#include <stdlib.h>

int main(void) {
  double *x = NULL;
  posix_memalign((void **)&x, 32, sizeof *x);
  *x = 1; // here
  free(x);
}

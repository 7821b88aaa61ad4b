// expect: verified
// paths: 50
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  long count = 1 << 27, step = $choose_int(50);
  double *a = calloc(count, sizeof *a);
  a[step * 1000003] = 1;
  $assert(a[count - 1] == 0 && a[1000003] == (step == 1));
  free(a);
}

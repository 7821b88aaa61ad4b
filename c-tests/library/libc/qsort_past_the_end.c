// expect: violated out-of-bounds
#include <stdlib.h>

static int equal(const void *left, const void *right) { return 0; }
int main(void) {
  int a[3] = {0};
  qsort(a, 3, sizeof(long), equal); // here
}

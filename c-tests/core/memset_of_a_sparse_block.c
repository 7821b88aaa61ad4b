// expect: verified
#include <stdlib.h>
#include <string.h>
#include <symrs.h>

int main(void) {
  char *a = calloc(1 << 30, 1);
  memset(a + 8, 0, (1 << 30) - 16);
  $assert(a[1 << 29] == 0);
  free(a);
}

// expect: verified
#include <stdlib.h>
#include <string.h>
#include <symrs.h>

int main(void) {
  double *a = calloc(1 << 20, 8);
  a[5] = 1;
  int c = $choose_int(3);
  $assert(a[5] == 1 && a[70000] == 0);
  a[70000] = 2;
  if (c == 1) memset(a, 0, 8 << 20);
  int d = $choose_int(2);
  $assert(a[70000] == (c == 1 ? 0 : 2) && a[9] == 0);
  a[9] = 3;
  if (!d) memset(a, 0, 8 << 20);
  a[5] = 7;
  free(a);
}

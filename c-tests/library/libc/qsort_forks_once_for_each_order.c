// Equal numbers need no fork of their own.
// expect: verified
// paths: 24
#include <stdlib.h>
#include <symrs.h>

static int calls;
static int ascending(const void *left, const void *right) {
  float l = *(const float *)left, r = *(const float *)right;
  return calls++, (l > r) - (l < r);
}
int main(void) {
  float a[4];
  $havoc(a);
  float sum = a[0] + a[1] + a[2] + a[3];
  qsort(a, 4, sizeof *a, ascending);
  $assert(a[0] <= a[1] && a[1] <= a[2] && a[2] <= a[3] && a[0] + a[1] + a[2] + a[3] == sum && calls <= 5);
}

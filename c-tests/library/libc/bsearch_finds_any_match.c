// expect: verified
// paths: 3
#include <stdlib.h>
#include <symrs.h>

static int ascending(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }
int main(void) {
  int a[] = {1, 2, 2, 2, 3, 4, 5};
  int *found = bsearch(&(int){2}, a, 7, sizeof *a, ascending);
  $assert(*found == 2);
}

// expect: verified
#include <string.h>
#include <symrs.h>

int main(void) {
  double a[2][2] = {{1, 2}, {3, 4}}, *one_based = a[0] - 1, *end = &a[1][2];
  memcpy(end, a, 0);
  $assert(one_based[1] == 1 && end[-1] == 4 && end - one_based == 5);
}

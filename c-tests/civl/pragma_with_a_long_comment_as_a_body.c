// expect: error
// message: add braces
#include <assert.h>

int main(void) {
  int x = 0, y = 0;
  if (x)
#pragma CIVL /* a comment
  that goes on */ $assume(x > 0);
    y = 1;
  assert(y == 1);
}

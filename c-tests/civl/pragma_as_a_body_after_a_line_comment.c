// expect: error
// message: add braces
#include <assert.h>

int main(void) {
  int x = 0, y = 0;
  if (x) // see data/*.txt
#pragma CIVL $assume(x > 0);
    y = 1;
  assert(y == 1);
}

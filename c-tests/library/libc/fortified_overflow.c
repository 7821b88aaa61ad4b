// expect: violated out-of-bounds
// clang: -O0
// clang: -O2 -D_FORTIFY_SOURCE=2
#include <stdio.h>
#include <symrs.h>

int main(void) {
  char name[4];
  sprintf(name, "x%d", 99 + $choose_int(2)); // here
  return name[0];
}

// expect: incomplete undefined
// message: `fscanf`
// clang: -O0 -std=gnu89 -D_GNU_SOURCE
#include <stdio.h>

int main(void) {
  int n = 0;
  fscanf(stdin, "%d", &n);
  return 1 / (n - 1);
}

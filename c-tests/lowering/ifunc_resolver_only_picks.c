// expect: verified
#include <symrs.h>

__attribute__((target_clones("avx2", "default"))) int kernel(void) { return 1; }

$input int SIZE;
int main(void) {
  $assume(SIZE < 8);
  $assert(SIZE < 8 || kernel());
}

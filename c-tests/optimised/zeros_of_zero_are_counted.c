// expect: violated uninitialized
#include <symrs.h>

$input unsigned BITS;
int main(void) {
  $assert(__builtin_ffs(BITS) <= 32);
  return __builtin_ctz(BITS); // here
}

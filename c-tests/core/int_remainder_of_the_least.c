// expect: violated signed-overflow
// clang: -O0
// clang: -O2
#include <symrs.h>

$input int A, B;
int o;
int main(void) {
  $assume(B != 0);
  o = A % B;
}

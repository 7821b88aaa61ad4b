// expect: violated overlap
// clang: -O0
#include <string.h>
#include <symrs.h>

$input unsigned K;
int main(void) {
  double a[8] = {0};
  $assume(K >= 3 && K <= 4);
  memcpy(a + K, a, 32);
}

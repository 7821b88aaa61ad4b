// expect: violated out-of-bounds
#include <symrs.h>

$input int N;
int main(void) {
  $assume(N < 3);
  double a[N]; // here
  a[0] = 0;
}

// expect: violated assertion
// args: --max-errors 5
// message: out-of-bounds
#include <symrs.h>

$input int N;
int main(void) {
  int a[2] = {0};
  $assert(N != 1); // here
  return a[N];
}

// expect: violated assertion
// args: --no-check uninitialized
#include <symrs.h>
$input int N;
int main(void) {
  int value;
  if (N) value = 5;
  $assert(value == 5); // here
}

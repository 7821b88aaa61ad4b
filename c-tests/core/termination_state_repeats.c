// expect: violated non-termination
// args: --check non-termination
#include <symrs.h>

$input unsigned char STEP;
int main(void) {
  $assume(STEP < 4);
  for (unsigned char i = 0; i != 9; i += STEP) {} // here
}

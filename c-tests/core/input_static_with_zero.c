// expect: violated assertion
#include <symrs.h>

static $input int FIXED = 0, OPEN;
int main(void) {
  $assert(FIXED == 0);
  $assert(OPEN == 0); // here
}

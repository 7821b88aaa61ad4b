// expect: violated assertion
#include <symrs.h>

$abstract int toupper(int);

int main(void) {
  $assert(toupper('a') == 'A');  // here
}

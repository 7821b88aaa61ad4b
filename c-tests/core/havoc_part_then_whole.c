// expect: violated assertion
#include <symrs.h>

int main(void) {
  double a[2];
  $havoc(&a[0]);
  double old = a[0];
  $havoc(a);
  $assert(a[0] == old); // here
}

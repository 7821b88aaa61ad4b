// expect: verified | incomplete
#include <symrs.h>

int main(void) {
  double x = 1.5;
  for (int i = 0; i < 200; i++) x *= x;
  $assert(x != 0);
}

// expect: violated assertion
#include <math.h>
#include <symrs.h>

int main(void) {
  double height = 0, direction = -1;
  $assert(atan2(height * direction, -1) > 0); // here
}

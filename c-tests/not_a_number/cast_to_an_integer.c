// expect: violated invalid-cast
#include <math.h>
#include <symrs.h>

int main(void) {
  double padding = NAN;
  return (int)padding; // here
}

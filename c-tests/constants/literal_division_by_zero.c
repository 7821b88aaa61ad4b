// expect: violated division-by-zero
#include <math.h>

static const double unbounded = 1.0 / 0.0, below = -1.0 / 0.0;

int main(void) {
  if (unbounded != INFINITY || below != -HUGE_VAL) return 1;
  double largest = 1.0 / 0.0; // here
  return largest > 0;
}

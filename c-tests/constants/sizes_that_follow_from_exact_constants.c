// expect: verified
#include <symrs.h>

enum { STEPS = (int)(0.3 / 0.1), POINTS };
int cells[(int)(0.3 / 0.1)];

int main(void) {
  $assert((1.0 / POINTS - 1.0 / 3) * 12 == -1);
  $assert(sizeof cells * 0.1 == 1.2);
}

// expect: incomplete
// args: -ffast-math
// The compiler was promised that there is no NaN.
#include <symrs.h>

int main(void) {
  union { long bits; double real; } padding = {0x7ff8L << 48};
  $assert(!(padding.real * 0 < 1));
}

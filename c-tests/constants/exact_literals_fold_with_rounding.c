// expect: verified
// args: --literals exact
#include <symrs.h>

static const double sum = 0.1 + 0.2;

int main(void) { $assert(sum == 0x1.3333333333334p-2 && 0.1 + 0.2 != 0.3 && 0.1f != 0.1); }

// expect: incomplete unconfirmed
#include <math.h>
#include <symrs.h>

int main(void) { $assert(erf(3) > 0.5); }

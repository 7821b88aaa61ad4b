// expect: incomplete solver-gave-up
// The assumption is never true, but no law that symrs knows says so.
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) { $assume(X > 0 && tgamma(X) < 0.5); }

// expect: incomplete unconfirmed
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) { $assert(cos(2 * X) == 1 - 2 * sin(X) * sin(X)); }

// expect: incomplete unconfirmed
#include <math.h>
#include <symrs.h>

$input double X, Y;
int main(void) { $assert(fabs(atan2(Y, X)) <= M_PI && fabs(atan(X)) <= M_PI_2); }

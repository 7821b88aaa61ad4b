// expect: incomplete unsupported
// message: nextafter
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) { $assert(nextafter(X, X + 1) > X); }

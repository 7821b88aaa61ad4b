// expect: violated assertion
#include <math.h>
#include <symrs.h>

$input double X, Y;
int main(void) { $assert(sqrt(X * X * Y * Y) == X * Y); }

// expect: violated assertion
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) { $assert(cos(X) > -0.9); }

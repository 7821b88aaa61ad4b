// expect: violated division-by-zero
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) { return pow(X, -2) > 2; } // here

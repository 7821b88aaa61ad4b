// expect: violated domain
// message: `pow` raises the negative number -1 to the power 0.3
#include <math.h>
#include <symrs.h>

$input double X;
int main(void) { return pow(X, 0.3) > 2; } // here

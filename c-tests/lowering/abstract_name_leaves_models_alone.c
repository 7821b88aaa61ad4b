// expect: verified
#include <math.h>
#include <symrs.h>

$abstract double sqrt(double);
$abstract double exp(double);
$input double x;

int main(void) { $assert(hypot(3, 4) == 5 && cosh(0) == 1 && sqrt(exp(x)) == sqrt(exp(x))); }

// expect: verified
#include <symrs.h>

$abstract double sin(double);
$input double a;

static double trapezoid(double (*f)(double), double from, double to) { return (to - from) * (f(from) + f(to)) / 2; }

int main(void) { $assert(trapezoid(sin, a, a + 2) == sin(a) + sin(a + 2)); }

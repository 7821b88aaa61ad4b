// expect: verified
// clang: -O2
#include <limits.h>
#include <symrs.h>

$input int X, Y;
volatile int o;
int main(void) { o = X > 0 && Y > INT_MAX - X ? INT_MAX : X < 0 && Y < INT_MIN - X ? INT_MIN : X + Y; }

// expect: verified
// args: -DGAP=(1.0/3-1.0/4) -DTENTH=0.1
// Nothing in this file looks like a floating constant.
#include <symrs.h>

#define SINGLE(x) x##f
#define EXPANDED(x) SINGLE(x)

$input double X;

int main(void) { $assert(GAP * X * 12 == X && EXPANDED(TENTH) * X * 10 == X); }

// expect: violated division-by-zero
// clang: -O2
#include <symrs.h>

$input double X;
int r;
int main(void) { r = 1 / X > 3; }

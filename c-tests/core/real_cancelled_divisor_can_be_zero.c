// expect: violated division-by-zero
// clang: -O0
#include <symrs.h>

$input double X, Y;
int main(void) { $assert((X * X - Y * Y) / (X - Y) == X + Y); }

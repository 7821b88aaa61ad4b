// expect: verified
// clang: -O0
// message: were rounded by the compiler
#include <symrs.h>

$input float X;

int main(void) { $assert(0.16819f * X * 100000 == 16819 * X); }

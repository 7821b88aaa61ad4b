// expect: violated signed-overflow
// clang: -O0 -fno-builtin
#include <stdlib.h>
#include <symrs.h>

$input int N;
int main(void) { return abs(N); } // here

// expect: violated signed-overflow
// clang: -O0
#include <symrs.h>

$input unsigned short A, B;
int main(void) { unsigned p = A * B; }

// expect: violated out-of-bounds
// clang: -O0
// clang: -O0 -D__NO_CTYPE
#include <ctype.h>
#include <symrs.h>

$input int C;
int main(void) { return isalpha(C); } // here

// expect: violated assertion
#include <symrs.h>

$input __attribute__((section("x"))) int N;
int main(void) { $assert(N == 0); }

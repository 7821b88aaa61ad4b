// expect: violated assertion
#include <symrs.h>

$input __attribute__((weak)) int N;
int main(void) { $assert(N == 0); }

// expect: error
// args: --input N=4
// message: remove the `const`
#include <symrs.h>

$input const int N = 3;
int main(void) { $assert(N == 3); }

// expect: violated assertion
// args: --literals exact
#include <symrs.h>

$input double X;
int main(void) { $assert(0.1 * X + 0.2 * X == 0.3 * X); } // here

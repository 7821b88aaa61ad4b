// expect: verified
// What gcc only warns of must compile.
#include <symrs.h>

main() { $assert(add(2, 3) == 5); }

add(a, b) int a, b; { return a + b; }

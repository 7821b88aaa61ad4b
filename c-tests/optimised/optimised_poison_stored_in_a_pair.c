// expect: violated signed-overflow
// clang: -O2
#include <symrs.h>

$input int X, Y;
struct v {
  int a, b;
} r;
__attribute__((noinline)) struct v f(int x) { return (struct v){x + Y, x}; }
int main(void) { r = f(X); }

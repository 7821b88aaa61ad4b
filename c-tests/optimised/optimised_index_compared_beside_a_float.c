// expect: verified
// clang: -O1
// clang: -O2
// clang: -O3 -ffast-math
#include <math.h>
#include <symrs.h>

$input float X, Y;
$input int K;
struct e {
  float v;
  int i;
};
__attribute__((noinline)) struct e best(struct e a, struct e b) { return fabsf(a.v) >= fabsf(b.v) ? a : b; }
int main(void) {
  struct e r = best((struct e){X, 0}, (struct e){Y, 1});
  $assert(r.v == (r.i ? Y : X));
}

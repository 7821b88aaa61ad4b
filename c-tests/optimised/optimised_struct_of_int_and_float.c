// expect: verified
// clang: -O1
// clang: -O2
#include <symrs.h>

$input int N;
struct r {
  int ok;
  float v;
};
__attribute__((noinline)) struct r f(int n) {
  struct r r;
  r.ok = n > 0;
  if (r.ok) r.v = n;
  return r;
}
int main(void) {
  struct r r = f(N);
  if (r.ok) $assert(r.v > 0);
}

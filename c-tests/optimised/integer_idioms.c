// expect: verified
// clang: -O0
// clang: -O2
// The optimiser turns these into intrinsics; each is held to a definition that it cannot see through.
#include <stdlib.h>
#include <symrs.h>

$input signed char A, B;
#define OPAQUE(type, x) ({ volatile type hidden = (x); hidden; })

int main(void) {
  int a = A, b = B, x = OPAQUE(int, A), y = OPAQUE(int, B);
  int least = OPAQUE(int, a < b ? a : b), greatest = OPAQUE(int, a > b ? a : b);
  $assert(least + greatest == x + y && OPAQUE(int, abs(a - b)) == greatest - least);

  signed char small;
  int sum_wraps = OPAQUE(int, __builtin_add_overflow(A, B, &small));
  $assert(sum_wraps == (small != x + y));
  int difference_wraps = OPAQUE(int, __builtin_sub_overflow(A, B, &small));
  $assert(difference_wraps == (small != x - y));
  int product_wraps = OPAQUE(int, __builtin_mul_overflow(A, B, &small));
  $assert(product_wraps == (small != x * y));

  unsigned char u = A, v = B;
  $assert(OPAQUE(int, (unsigned char)(u > v ? u - v : 0)) == ((x & 255) > (y & 255)) * ((x & 255) - (y & 255)));
  int ones = 0;
  for (int bit = 0; bit < 8; bit++) ones += x >> bit & 1;
  $assert(OPAQUE(int, __builtin_popcount(u)) == ones);
  $assert(OPAQUE(int, __builtin_rotateleft8(u, v)) == ((x & 255) * 257 << (y & 7) >> 8 & 255));
  if (u) {
    $assert(1 << OPAQUE(int, __builtin_ctz(u)) == (x & -x));
    $assert((x & 255) >> (31 - OPAQUE(int, __builtin_clz(u))) == 1);
  }
}

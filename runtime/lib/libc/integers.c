// abs, div and ffs. The operators that they use carry the checks for overflow and division by zero.
#include "internal.h"

#define ARITHMETIC(type, absolute, divide)                      \
  type absolute(type x) { return x < 0 ? -x : x; }              \
  struct divide##_result { type quotient, remainder; };         \
  struct divide##_result divide(type dividend, type divisor) {  \
    return (struct divide##_result){dividend / divisor, dividend % divisor}; \
  }

ARITHMETIC(int, abs, div)
ARITHMETIC(long, labs, ldiv)
ARITHMETIC(long long, llabs, lldiv)
ARITHMETIC(intmax_t, imaxabs, imaxdiv)

static int first_set(unsigned long bits) {
  int position = 0;
  for (int bit = 64; bit > 0; bit--) position = bits >> (bit - 1) & 1 ? bit : position;
  return position;
}

int ffs(int bits) { return first_set(bits); }
int ffsl(long bits) { return first_set(bits); }
int ffsll(long long bits) { return first_set(bits); }

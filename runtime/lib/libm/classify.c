// The functions behind glibc's classification macros, and what only floating point has.
#include "internal.h"

enum { FP_NAN, FP_INFINITE, FP_ZERO, FP_SUBNORMAL, FP_NORMAL };
enum { ROUNDING_BITS = 0xc00 };

#define TEST(real, name, value) \
  int name(real x) { return value; }

VARIANTS(TEST, isnan, is_nan(x))
VARIANTS(TEST, __isnan, is_nan(x))
VARIANTS(TEST, isinf, is_nan(x) ? 0 : (x == INFINITY) - (x == -INFINITY))
VARIANTS(TEST, __isinf, is_nan(x) ? 0 : (x == INFINITY) - (x == -INFINITY))
VARIANTS(TEST, finite, !is_nan(x) && !is_infinite(x))
VARIANTS(TEST, __finite, !is_nan(x) && !is_infinite(x))
VARIANTS(TEST, __fpclassify, is_nan(x) ? FP_NAN : __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x))

// glibc leaves the bit where the processor puts it.
TEST(float, __signbitf, is_negative(x) << 3)
TEST(double, __signbit, is_negative(x) << 7)
TEST(long double, __signbitl, is_negative(x) << 9)

#define NOT_A_NUMBER(real, name, value) \
  real name(const char *payload) { return *payload ? (__symrs_unsupported("`nan` is given a payload"), 0) : value; }
VARIANTS(NOT_A_NUMBER, nan, __builtin_nanf(""))

BINARY(nextafter, (__symrs_unsupported("`nextafter` is called, but a real number has no neighbour"), 0))

// Arithmetic is exact in every direction. What rounds to a whole number, or to digits, looks here.
int __symrs_rounding;

int fegetround(void) { return __symrs_rounding; }

int fesetround(int direction) {
  if (direction & ~ROUNDING_BITS) __symrs_unsupported("`fesetround` is given %d, which is no direction on x86", direction);
  __symrs_rounding = direction;
  return 0;
}

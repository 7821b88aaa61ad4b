// The functions behind glibc's classification macros, and what only floating point has.
#include "internal.h"

enum { FP_NAN, FP_INFINITE, FP_ZERO, FP_SUBNORMAL, FP_NORMAL };
enum { FE_TONEAREST };

#define TEST(real, name, value) \
  int name(real x) { return value; }

// The comparison keeps a NaN constant from passing for a number.
VARIANTS(TEST, isnan, x != x)
VARIANTS(TEST, __isnan, x != x)
VARIANTS(TEST, isinf, (x == INFINITY) - (x == -INFINITY))
VARIANTS(TEST, __isinf, (x == INFINITY) - (x == -INFINITY))
VARIANTS(TEST, finite, !is_infinite(x))
VARIANTS(TEST, __finite, !is_infinite(x))
VARIANTS(TEST, __fpclassify, __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x))

// glibc leaves the bit where the processor puts it.
TEST(float, __signbitf, is_negative(x) << 3)
TEST(double, __signbit, is_negative(x) << 7)
TEST(long double, __signbitl, is_negative(x) << 9)

// Like the constant NAN, it can be stored and passed on, but not used.
#define NOT_A_NUMBER(real, name, value) \
  real name(const char *payload) { return value; }
VARIANTS(NOT_A_NUMBER, nan, __builtin_nanf(""))

BINARY(nextafter, (__symrs_unsupported("`nextafter` is called, but a real number has no neighbour"), 0))

int fegetround(void) { return FE_TONEAREST; }

int fesetround(int direction) {
  if (direction != FE_TONEAREST) __symrs_unsupported("`fesetround` asks for directed rounding, which is not modelled");
  return 0;
}

// The functions that are piecewise rational, and so exact.
#include "internal.h"

static double ceiling(double x) { return -__symrs_floor(-x); }
static double truncated(double x) { return x < 0 ? ceiling(x) : __symrs_floor(x); }
static double half_away(double x) { return x < 0 ? ceiling(x - 0.5) : __symrs_floor(x + 0.5); }

static double half_even(double x) {
  double up = __symrs_floor(x + 0.5), down = ceiling(x - 0.5);
  return is_integer(up / 2) ? up : down;
}

UNARY(floor, __symrs_floor(x))
UNARY(ceil, ceiling(x))
UNARY(trunc, truncated(x))
UNARY(round, half_away(x))
UNARY(roundeven, half_even(x))
UNARY(rint, half_even(x))
UNARY(nearbyint, half_even(x))

// The cast checks the range.
#define TO_INTEGER(real, name, rounded) \
  long name(real x) { return rounded(x); }
VARIANTS(TO_INTEGER, lround, half_away)
VARIANTS(TO_INTEGER, llround, half_away)
VARIANTS(TO_INTEGER, lrint, half_even)
VARIANTS(TO_INTEGER, llrint, half_even)

BINARY(fmin, x < y ? x : y)
BINARY(fmax, x < y ? y : x)
BINARY(fdim, x > y ? x - y : 0)
BINARY(hypot, hypotenuse(x, y))
BINARY(copysign, with_sign_of(x, y))

#define MULTIPLY_ADD(real, name, value) \
  real name(real x, real y, real z) { return value; }
VARIANTS(MULTIPLY_ADD, fma, x * y + z)

#define REMAINDER(name, rounded) \
  CHECKED("domain", y != 0, is_infinite(y) ? x : x - y * rounded(x / y), "`" name "` divides %g by zero", x)

static double nearest_remainder(enum mode mode, double x, double y) { return REMAINDER("remainder", half_even); }

BINARY_INTRINSIC(fmod, REMAINDER("fmod", truncated))
BINARY(remainder, nearest_remainder(STRICT, x, y))

// Like glibc, give three bits of the quotient.
static double remainder_and_quotient(double x, double y, int *quotient) {
  double rest = nearest_remainder(STRICT, x, y), whole = half_even(x / y);
  *quotient = whole - 8 * truncated(whole / 8);
  return rest;
}

#define WITH_QUOTIENT(real, name, function) \
  real name(real x, real y, int *quotient) { return function(x, y, quotient); }
VARIANTS(WITH_QUOTIENT, remquo, remainder_and_quotient)

#define WITH_WHOLE_PART(real, name, rounded) \
  real name(real x, real *whole) { return *whole = rounded(x), is_infinite(x) ? 0 : x - *whole; }
VARIANTS(WITH_WHOLE_PART, modf, truncated)

// The functions that are piecewise rational, and so exact.
#include "internal.h"

// Each builtin becomes an intrinsic of LLVM, which the engine computes, so there is one definition.
#define truncated __builtin_trunc
#define half_away __builtin_round
#define half_even __builtin_roundeven
#define as_directed __builtin_rint

UNARY(floor, __builtin_floor(x))
UNARY(ceil, __builtin_ceil(x))
UNARY(trunc, truncated(x))
UNARY(round, half_away(x))
UNARY(roundeven, half_even(x))
UNARY(rint, as_directed(x))
UNARY(nearbyint, as_directed(x))

// The cast checks the range.
#define TO_INTEGER(real, name, rounded) \
  long name(real x) { return rounded(x); }
VARIANTS(TO_INTEGER, lround, half_away)
VARIANTS(TO_INTEGER, llround, half_away)
VARIANTS(TO_INTEGER, lrint, as_directed)
VARIANTS(TO_INTEGER, llrint, as_directed)

VARIANTS(OF_ANY_TWO, fmin, is_nan(x) ? y : is_nan(y) ? x : __builtin_fmin(x, y))
VARIANTS(OF_ANY_TWO, fmax, is_nan(x) ? y : is_nan(y) ? x : __builtin_fmax(x, y))
BINARY(fdim, x > y ? x - y : 0)
VARIANTS(OF_ANY_TWO, hypot, (!is_nan(x) && is_infinite(x)) || (!is_nan(y) && is_infinite(y)) ? INFINITY : KEEPING_NAN(hypotenuse(x, y)))
VARIANTS(OF_ANY_TWO, copysign, __builtin_copysign(x, y))

#define MULTIPLY_ADD(real, name, value) \
  real name(real x, real y, real z) { return value; }
VARIANTS(MULTIPLY_ADD, fma, is_nan(z) ? z : KEEPING_NAN(x * y + z))

// What is left of `x`, which gives a zero its sign.
static double left_of(double x, double rest) { return is_known_zero(rest) ? __builtin_copysign(0, x) : rest; }

#define REMAINDER(name, rounded) \
  CHECKED("domain", y != 0, is_infinite(y) ? x : left_of(x, x - y * rounded(x / y)), "`" name "` divides %g by zero", x)

static double nearest_remainder(enum mode mode, double x, double y) { return REMAINDER("remainder", half_even); }

BINARY_INTRINSIC(fmod, KEEPING_NAN(REMAINDER("fmod", truncated)))
BINARY(remainder, nearest_remainder(STRICT, x, y))

// glibc takes out the multiples of eight before it rounds, so its quotient lies from -8 to 8.
static double remainder_and_quotient(double x, double y, int *quotient) {
  double rest = nearest_remainder(STRICT, x, y), whole = half_even(x / y);
  *quotient = whole - 8 * truncated(x / y / 8);
  return rest;
}

#define WITH_QUOTIENT(real, name, function) \
  real name(real x, real y, int *quotient) { return function(x, y, quotient); }
VARIANTS(WITH_QUOTIENT, remquo, remainder_and_quotient)

#define WITH_WHOLE_PART(real, name, rounded) \
  real name(real x, real *whole) { return *whole = rounded(x), left_of(x, is_infinite(x) ? 0 : x - *whole); }
VARIANTS(WITH_WHOLE_PART, modf, truncated)

// The circular and hyperbolic functions, in terms of the few that the engine knows.
#include "internal.h"

// At a pole the native argument is a little off, and the result is some large number.
static double tangent(double x) {
  if (avoids_poles(x)) __symrs_fact(cosine(x) != 0);
  else if (cosine(x) == 0) return __symrs_approximate("tan_at_a_pole", x, 0);
  return sine(x) / cosine(x);
}

// In these forms intervals see the range of each.
static double arcsine(double x) {
  return __symrs_fabs(x) == 1 ? x * pi() / 2 : arctangent(x / __symrs_sqrt(1 - x * x));
}

static double arccosine(double x) { return x == -1 ? pi() : 2 * arctangent(__symrs_sqrt((1 - x) / (1 + x))); }

UNARY_INTRINSIC(sin, sine(x))
UNARY_INTRINSIC(cos, cosine(x))
UNARY_INTRINSIC(tan, tangent(x))
UNARY_INTRINSIC(asin, IN_DOMAIN("asin", (x >= -1) & (x <= 1), "from -1 to 1", arcsine(x)))
UNARY_INTRINSIC(acos, IN_DOMAIN("acos", (x >= -1) & (x <= 1), "from -1 to 1", arccosine(x)))
UNARY_INTRINSIC(atan, arctangent(x))
BINARY(atan2, angle(x, y))

#define BOTH(real, name, first, second) \
  void name(real x, real *one, real *other) { *one = first(x), *other = second(x); }
VARIANTS(BOTH, sincos, sine, cosine)

UNARY_INTRINSIC(sinh, hyperbolic_sine(x))
UNARY_INTRINSIC(cosh, hyperbolic_cosine(x))
// In this form intervals see that it lies between -1 and 1.
UNARY_INTRINSIC(tanh, KEEPING_ZERO(1 - 2 / (exponential(2 * x) + 1)))

static double area_cosine(enum mode mode, double x) {
  return IN_DOMAIN("acosh", x >= 1, "from 1 upwards", logarithm(x + __symrs_sqrt(x * x - 1)));
}

static double area_tangent(enum mode mode, double x) {
  return IN_DOMAIN("atanh", (x > -1) & (x < 1), "between -1 and 1", logarithm((1 + x) / (1 - x)) / 2);
}

UNARY(asinh, __builtin_copysign(logarithm(__symrs_fabs(x) + __symrs_sqrt(x * x + 1)), x))
UNARY(acosh, area_cosine(STRICT, x))
UNARY(atanh, KEEPING_ZERO(area_tangent(STRICT, x)))

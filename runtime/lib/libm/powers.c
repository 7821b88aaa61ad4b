// Powers, roots and logarithms.
#include "internal.h"

// A symbolic integer exponent up to the first size is split into its values. A known one up to the
// second is multiplied out.
enum { LARGEST_SPLIT_EXPONENT = 64, LARGEST_EXACT_EXPONENT = 1 << 15 };

// `x` is not zero if the exponent is negative.
static double whole_power(double x, long exponent) {
  double result = 1;
  for (long rest = exponent < 0 ? -exponent : exponent; rest; rest /= 2) {
    if (rest % 2) result *= x;
    if (rest > 1) x *= x;
  }
  return exponent < 0 ? 1 / result : result;
}

// Takes out the whole part, so that x^(3/2) is x * sqrt(x).
static double root_power(double x, double root, long degree, long numerator) {
  return whole_power(x, numerator / degree) * whole_power(root, numerator % degree);
}

static double power_in_domain(double x, double y) {
  if (__symrs_is_whole(y) && __symrs_fabs(y) <= LARGEST_SPLIT_EXPONENT) return whole_power(x, __symrs_split(y));
  if (__symrs_is_concrete_real(y) && __symrs_fabs(y) <= LARGEST_EXACT_EXPONENT) {
    if (is_integer(y)) return whole_power(x, y);
    if (is_known_zero(x)) return 0;
    if (is_integer(2 * y)) return root_power(x, __symrs_sqrt(x), 2, 2 * y);
    if (is_integer(3 * y)) return root_power(x, cube_root(x), 3, 3 * y);
    if (is_integer(4 * y)) return root_power(x, __symrs_sqrt(__symrs_sqrt(x)), 4, 4 * y);
  }
  if (x == 0) return y == 0;
  if (x == 1) return 1;
  if (x > 0) return exponential(y * logarithm(x));
  return (is_integer(y / 2) ? 1 : -1) * exponential(y * logarithm(-x));
}

static double power(enum mode mode, double x, double y) {
  if (is_nan(x)) return is_nan(y) || y != 0 ? x : 1;
  if (is_nan(y)) return x == 1 ? 1 : y;
  if (x == -INFINITY && !is_integer(y)) x = INFINITY;
  return CHECKED("domain", (x >= 0) | __symrs_is_whole(y) | is_integer(y),
                 CHECKED("division-by-zero", (x != 0) | (y >= 0), power_in_domain(x, y),
                         "`pow` raises zero to the negative power %g", y),
                 "`pow` raises the negative number %g to the power %g, which is no integer", x, y);
}

BINARY_INTRINSIC(pow, power(mode, x, y))
UNARY_INTRINSIC(exp, exponential(x))
UNARY_INTRINSIC(exp2, power_in_domain(2, x))
UNARY_INTRINSIC(exp10, power_in_domain(10, x))
UNARY(expm1, KEEPING_ZERO(exponential(x) - 1))
UNARY(cbrt, cube_root(x))

static double scaled(double x, double exponent) { return KEEPING_ZERO(x * power_in_domain(2, exponent)); }

#define SCALED(real, name, integer) \
  real name(real x, integer exponent) { return scaled(x, exponent); }
VARIANTS(SCALED, ldexp, int)
VARIANTS(SCALED, scalbn, int)
VARIANTS(SCALED, scalbln, long)

double __symrs_lazy_ldexp(double x, int exponent) {
  union { long integer; double real; } moved = {exponent};
  return !__symrs_is_defined(x) ? x : !__symrs_is_defined(moved.real) ? moved.real : scaled(x, exponent);
}

// The greatest n with base^n <= x, for a positive x that is known or whole. It forks for each n.
static int order_of(double x, int base) {
  int order = 0;
  for (double limit = base; x >= limit; limit *= base) order++;
  for (double limit = 1; x < limit; limit /= base) order--;
  return order;
}

static int has_order(double x) { return !is_infinite(x) && (__symrs_is_concrete_real(x) || __symrs_is_whole(x)); }

// Exact at the powers of the base and strictly between them elsewhere, so ceil(log2(n)) is exact.
static double logarithm_to(int base, double x) {
  double result = logarithm(x) / logarithm(base);
  if (!has_order(x) || (x > 0x1p64 && !__symrs_is_concrete_real(x))) return result;
  int order = order_of(x, base);
  if (x == whole_power(base, order)) return order;
  if (__symrs_is_concrete_real(x)) return result;
  // The solver copes badly with the floor of a quotient, so this value gets a name of its own.
  result = __symrs_approximate("logarithm", base, x);
  __symrs_fact((order < result) & (result < order + 1));
  return result;
}

static double logarithm_of_sum(enum mode mode, double x) {
  return IN_DOMAIN("log1p", x > -1, "above -1", KEEPING_ZERO(logarithm(1 + x)));
}

UNARY_INTRINSIC(log, IN_DOMAIN("log", x > 0, "above 0", logarithm(x)))
UNARY_INTRINSIC(log2, IN_DOMAIN("log2", x > 0, "above 0", logarithm_to(2, x)))
UNARY_INTRINSIC(log10, IN_DOMAIN("log10", x > 0, "above 0", logarithm_to(10, x)))
UNARY(log1p, logarithm_of_sum(STRICT, x))

static int binary_exponent(const char *function, double x) {
  if (!has_order(x) || (__symrs_fabs(x) > 0x1p64 && !__symrs_is_concrete_real(x)))
    __symrs_unsupported("`%s` asks for the exponent of %g, which has no bounded set of values", function, x);
  if (x == 0) __symrs_violation("domain", "`%s` is given 0, which has no exponent", function);
  return order_of(__symrs_fabs(x), 2);
}

static double fraction(double x, int *exponent) {
  *exponent = x == 0 || is_infinite(x) ? 0 : binary_exponent("frexp", x) + 1;
  return x / whole_power(2, *exponent);
}

#define WITH_EXPONENT(real, name, function) \
  real name(real x, int *exponent) { return function(x, exponent); }
#define EXPONENT(real, name, function) \
  int name(real x) { return function(#name, x); }
VARIANTS(WITH_EXPONENT, frexp, fraction)
VARIANTS(EXPONENT, ilogb, binary_exponent)
UNARY(logb, is_infinite(x) ? INFINITY : binary_exponent("logb", x))

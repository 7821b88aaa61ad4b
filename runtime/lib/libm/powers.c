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

// Whether the path leaves a positive number so few exponents that it can fork for each.
static int has_few_orders(double size) {
  if (__symrs_is_concrete_real(size)) return 1;
  if (__symrs_is_whole(size)) return size <= 0x1p64;
  return __symrs_upper_bound((size < 0x1p-64) | (size > 0x1p64)) == 0;
}

// The order of any positive number, without a fork. It is found bit by bit within the range of `double`.
// Beyond that only its sign and its least size are known.
static int any_order(double size) {
  int order = 0, is_small = size < 1;
  double rest = size * __symrs_select(is_small, whole_power(2, 2048), 1);
  int is_beyond = (rest < 1) | (size >= whole_power(2, 2048));
  for (int step = 1024; step; step /= 2) {
    int is_above = rest >= whole_power(2, step);
    rest = __symrs_select(is_above, rest / whole_power(2, step), rest);
    order += step * is_above;
  }
  double excess = __symrs_approximate("binary_exponent", size, 0);
  __symrs_fact((1 <= excess) & (excess <= 1 << 30));
  return order - 2048 * is_small + is_beyond * (1 - 2 * is_small) * (int)excess;
}

static int binary_exponent(const char *function, double x) {
  if (is_infinite(x)) __symrs_unsupported("`%s` asks for the exponent of %g", function, x);
  if (x == 0) __symrs_violation("domain", "`%s` is given 0, which has no exponent", function);
  return has_few_orders(__symrs_fabs(x)) ? order_of(__symrs_fabs(x), 2) : any_order(__symrs_fabs(x));
}

static double fraction(double x, int *exponent) {
  *exponent = x == 0 || is_infinite(x) ? 0 : binary_exponent("frexp", x) + 1;
  if (__symrs_is_concrete(*exponent)) return x / whole_power(2, *exponent);
  double result = x / exponential(*exponent * logarithm(2));
  double size = __symrs_fabs(result);
  __symrs_fact((size >= 0.5) & (size < 1));
  return result;
}

#define WITH_EXPONENT(real, name, function) \
  real name(real x, int *exponent) { return function(x, exponent); }
#define EXPONENT(real, name, function) \
  int name(real x) { return function(#name, x); }
VARIANTS(WITH_EXPONENT, frexp, fraction)
VARIANTS(EXPONENT, ilogb, binary_exponent)
UNARY(logb, is_infinite(x) ? INFINITY : binary_exponent("logb", x))

// The error, gamma and Bessel functions. Only their ranges and a few values are known.
#include "internal.h"

enum { LARGEST_FACTORIAL = 2000 };

static double error_function(double x) {
  if (is_infinite(x)) return x < 0 ? -1 : 1;
  if (is_known_zero(x)) return x;
  double result = __symrs_approximate("erf", x, 0);
  __symrs_fact((result > -1) & (result < 1) & ((result > 0) == (x > 0)) & ((result < 0) == (x < 0)));
  return result;
}

UNARY(erf, error_function(x))
UNARY(erfc, 1 - error_function(x))

static double gamma_in_domain(double x) {
  if (x == INFINITY) return x;
  double result = 1;
  if (__symrs_is_whole(x) && x <= (__symrs_is_concrete_real(x) ? LARGEST_FACTORIAL : 64)) {
    for (long factor = __symrs_split(x) - 1; factor > 1; factor--) result *= factor;
    return result;
  }
  result = __symrs_approximate("tgamma", x, 0);
  __symrs_fact((result > 0) | ((x < 0) & (result < 0)));
  return result;
}

static double gamma_of(const char *function, double x) {
  if ((x > 0) | !is_integer(x)) return gamma_in_domain(x);
  __symrs_violation("domain", "`%s` is given %g, but is not defined at 0, -1, -2 and so on", function, x);
}

UNARY(tgamma, gamma_of("tgamma", x))

static double gamma_logarithm(double x, int *sign) {
  if (is_infinite(x)) return *sign = 1, INFINITY;
  double gamma = gamma_of("lgamma", x);
  // Below 0 the sign changes at each pole.
  *sign = x > 0 || is_integer(__symrs_floor(x) / 2) ? 1 : -1;
  return logarithm(__symrs_fabs(gamma));
}

int signgam;
UNARY(lgamma, gamma_logarithm(x, &signgam))

#define WITH_SIGN(real, name, function) \
  real name##_r(real x, int *sign) { return function(x, sign); }
VARIANTS(WITH_SIGN, lgamma, gamma_logarithm)

static double first_kind(int order, double x) {
  if (is_known_zero(x)) return order == 0;
  double result = __symrs_approximate("jn", order, x);
  __symrs_fact((result >= -1) & (result <= 1));
  return result;
}

static double second_kind(int order, double x) {
  if (x > 0) return __symrs_approximate("yn", order, x);
  __symrs_violation("domain", "a Bessel function of the second kind is given %g, but is defined only above 0", x);
}

#define OF_ORDER(real, name, function) \
  real name(int order, real x) { return function(order, x); }
VARIANTS(OF_ORDER, jn, first_kind)
VARIANTS(OF_ORDER, yn, second_kind)
UNARY(j0, first_kind(0, x))
UNARY(j1, first_kind(1, x))
UNARY(y0, second_kind(0, x))
UNARY(y1, second_kind(1, x))

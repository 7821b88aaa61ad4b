// <complex.h>, and the compiler's helpers for complex products and quotients.
#include "internal.h"

typedef double _Complex complex;

enum { LARGEST_EXACT_EXPONENT = 1024 };

static complex make(double real, double imaginary) { return __builtin_complex(real, imaginary); }
static complex product(double a, double b, double c, double d) { return make(a * c - b * d, a * d + b * c); }

static complex quotient(double a, double b, double c, double d) {
  if ((c != 0) | (d != 0)) {
    // In these forms a zero gets the sign that libgcc gives it.
    if (is_known_zero(d)) return make((a + b * (d / c)) / c, (b - a * (d / c)) / c);
    if (is_known_zero(c)) return make((a * (c / d) + b) / d, (b * (c / d) - a) / d);
    double norm = c * c + d * d;
    __symrs_fact(norm != 0);
    return make((a * c + b * d) / norm, (b * c - a * d) / norm);
  }
  __symrs_violation("division-by-zero", "a complex number is divided by zero");
}

// A NaN spoils both parts of a product, unless an infinity stands beside it.
static complex product_of_any(double a, double b, double c, double d) {
  if (!(is_nan(a) | is_nan(b) | is_nan(c) | is_nan(d))) return product(a, b, c, d);
  const double parts[] = {a, b, c, d};
  double spoilt = 0;
  for (int i = 0; i < 4; i++) {
    if (is_nan(parts[i])) spoilt = parts[i];
    else if (is_infinite(parts[i])) __symrs_unsupported("a complex product has both a NaN and an infinity");
  }
  return make(spoilt, spoilt);
}

#define HELPERS(real, multiply, divide)                                                    \
  real _Complex multiply(real a, real b, real c, real d) { return product_of_any(a, b, c, d); } \
  real _Complex divide(real a, real b, real c, real d) { return quotient(a, b, c, d); }

HELPERS(float, __mulsc3, __divsc3)
HELPERS(double, __muldc3, __divdc3)
HELPERS(long double, __mulxc3, __divxc3)
HELPERS(__float128, __multc3, __divtc3)

// The operators would call those helpers by their public names.
static complex times(complex z, complex w) { return product(__real__ z, __imag__ z, __real__ w, __imag__ w); }
static complex over(complex z, complex w) { return quotient(__real__ z, __imag__ z, __real__ w, __imag__ w); }
static complex turned_left(complex z) { return make(-__imag__ z, __real__ z); }
static complex turned_right(complex z) { return make(__imag__ z, -__real__ z); }

static complex root(complex z) {
  double x = __real__ z, y = __imag__ z, size = hypotenuse(x, y);
  if (is_infinite(y)) return make(INFINITY, y);
  if (is_infinite(x)) return make(x > 0 ? x : 0, __builtin_copysign(x > 0 ? 0 : x, y));
  __symrs_fact((size + x >= 0) & (size - x >= 0));
  double across = __symrs_sqrt((size - x) / 2);
  return make(__symrs_sqrt((size + x) / 2), is_negative(y) ? -across : across);
}

static complex complex_exponential(complex z) {
  double size = exponential(__real__ z);
  if (is_known_zero(__imag__ z)) return make(size, __imag__ z);
  return make(size * cosine(__imag__ z), size * sine(__imag__ z));
}

static complex complex_logarithm(complex z) {
  double x = __real__ z, y = __imag__ z;
  if ((x != 0) | (y != 0)) return make(logarithm(hypotenuse(x, y)), angle(y, x));
  __symrs_violation("domain", "the complex logarithm of 0 is taken");
}

static complex complex_power(complex z, complex w) {
  double x = __real__ w, y = __imag__ w;
  // glibc takes the logarithm whatever the exponent, and so gives NaN.
  if ((x == 0) & (y == 0) && (__real__ z == 0) & (__imag__ z == 0))
    __symrs_violation("domain", "`cpow` raises 0 to the power 0, which gives NaN");
  if (__symrs_is_concrete_real(x) && __symrs_is_concrete_real(y) && y == 0 && is_integer(x) &&
      __symrs_fabs(x) <= LARGEST_EXACT_EXPONENT) {
    complex result = 1;
    for (long rest = __symrs_fabs(x); rest; rest /= 2, z = times(z, z))
      if (rest % 2) result = times(result, z);
    return x < 0 ? over(1, result) : result;
  }
  if ((__real__ z == 0) & (__imag__ z == 0) & (x > 0)) return 0;
  return complex_exponential(times(w, complex_logarithm(z)));
}

static complex complex_sinh(complex z) {
  return make(hyperbolic_sine(__real__ z) * cosine(__imag__ z), hyperbolic_cosine(__real__ z) * sine(__imag__ z));
}

static complex complex_cosh(complex z) {
  return make(hyperbolic_cosine(__real__ z) * cosine(__imag__ z), hyperbolic_sine(__real__ z) * sine(__imag__ z));
}

// The poles lie on the imaginary axis, where those of the tangent do on the real one.
static complex complex_tanh(complex z) {
  complex divisor = complex_cosh(z);
  int is_regular = (__real__ divisor != 0) | (__imag__ divisor != 0);
  if (avoids_poles(__imag__ z)) __symrs_fact(is_regular);
  else if (!is_regular) return make(0, __symrs_approximate("tan_at_a_pole", __imag__ z, 0));
  return over(complex_sinh(z), divisor);
}

static complex projection(complex z) {
  return is_infinite(__real__ z) || is_infinite(__imag__ z) ? make(INFINITY, __builtin_copysign(0, __imag__ z)) : z;
}

#define TO_REAL(real, name, value) \
  real name(real _Complex z) { return value; }
#define TO_COMPLEX(real, name, value) \
  real _Complex name(real _Complex z) { return value; }
#define OF_TWO(real, name, value) \
  real _Complex name(real _Complex z, real _Complex w) { return value; }

VARIANTS(TO_REAL, creal, __real__ z)
VARIANTS(TO_REAL, cimag, __imag__ z)
VARIANTS(TO_REAL, cabs, hypotenuse(__real__ z, __imag__ z))
VARIANTS(TO_REAL, carg, angle(__imag__ z, __real__ z))
VARIANTS(TO_COMPLEX, conj, make(__real__ z, -__imag__ z))
VARIANTS(TO_COMPLEX, cproj, projection(z))
VARIANTS(TO_COMPLEX, csqrt, root(z))
VARIANTS(TO_COMPLEX, cexp, complex_exponential(z))
VARIANTS(TO_COMPLEX, clog, complex_logarithm(z))
VARIANTS(OF_TWO, cpow, complex_power(z, w))
VARIANTS(TO_COMPLEX, csinh, complex_sinh(z))
VARIANTS(TO_COMPLEX, ccosh, complex_cosh(z))
VARIANTS(TO_COMPLEX, ctanh, complex_tanh(z))
VARIANTS(TO_COMPLEX, csin, turned_right(complex_sinh(turned_left(z))))
VARIANTS(TO_COMPLEX, ccos, complex_cosh(turned_left(z)))
VARIANTS(TO_COMPLEX, ctan, turned_right(complex_tanh(turned_left(z))))

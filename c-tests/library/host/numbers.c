// With RECORD, prints what the host's libm returns. Without, asserts that the models return the same,
// up to rounding. tests/suite/library.rs runs one after the other.
#define _GNU_SOURCE
#include <complex.h>
#include <math.h>
#include <stdio.h>

#ifdef RECORD
static void check(const char *name, double x, double y, double value, double tolerance) { printf("%a,\n", value); }
#else
#include <symrs.h>

static void check(const char *name, double x, double y, double value, double tolerance) {
  static const double recorded[] = {
#include <recorded.inc>
  }, *next = recorded;
  double expected = *next++;
  $assert(fabs(value - expected) <= tolerance * (1 + fabs(expected)), "%s at %g, %g", name, x, y);
}
#endif

#undef CMPLX
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define COUNT(array) (int)(sizeof(array) / sizeof *(array))
#define ONE(name, value, tolerance) check(#name, x, y, value, tolerance)
#define REAL(name, ...) \
  ONE(name, name(__VA_ARGS__), 1e-13), ONE(name, name##f(__VA_ARGS__), 1e-5), ONE(name, name##l(__VA_ARGS__), 1e-13)
#define PARTS(name, value, tolerance) ONE(name, creall(value), tolerance), ONE(name, cimagl(value), tolerance)
#define COMPLEX(name, ...) \
  PARTS(name, name(__VA_ARGS__), 1e-13), PARTS(name, name##f(__VA_ARGS__), 1e-5), PARTS(name, name##l(__VA_ARGS__), 1e-13)

static void of_one(double x) {
  double y = 0, whole;
  int exponent;
  REAL(floor, x), REAL(ceil, x), REAL(trunc, x), REAL(round, x), REAL(roundeven, x), REAL(rint, x), REAL(nearbyint, x);
  REAL(lround, x), REAL(llround, x), REAL(lrint, x), REAL(llrint, x), REAL(ldexp, x, -3), REAL(scalbn, x, 5);
  REAL(exp, x), REAL(exp2, x), REAL(exp10, x), REAL(expm1, x), REAL(cbrt, x);
  REAL(sin, x), REAL(cos, x), REAL(tan, x), REAL(atan, x), REAL(sinh, x), REAL(cosh, x), REAL(tanh, x), REAL(asinh, x);
  ONE(modf, modf(x, &whole), 0), ONE(modf, whole, 0), ONE(frexp, frexp(x, &exponent), 0), ONE(frexp, exponent, 0);
  sincos(x, &whole, &y), ONE(sincos, whole - 2 * y, 1e-13);
  ONE(fpclassify, __fpclassify(x), 0), ONE(signbit, !!__signbit(x), 0), ONE(isinf, __isinf(x), 0);
  if (x != 0) REAL(ilogb, x), REAL(logb, x);
  if (x > 0) REAL(log, x), REAL(log2, x), REAL(log10, x);
  if (x > -1) REAL(log1p, x);
  if (x >= 1) REAL(acosh, x);
  if (fabs(x) <= 1) REAL(asin, x), REAL(acos, x);
  if (fabs(x) < 1) REAL(atanh, x);
  if (x > 0 && x == floor(x)) REAL(tgamma, x), REAL(lgamma, x);
}

static void of_two(double x, double y) {
  int quotient;
  REAL(fmin, x, y), REAL(fmax, x, y), REAL(fdim, x, y), REAL(hypot, x, y), REAL(copysign, x, y), REAL(fma, x, y, 3);
  REAL(atan2, x, y);
  if (y != 0) REAL(fmod, x, y), REAL(remainder, x, y), REAL(remquo, x, y, &quotient), ONE(remquo, quotient, 0);
  if (x > 0 || (x == 0 ? y >= 0 : y == floor(y))) REAL(pow, x, y);
}

static void of_complex(double x, double y) {
  double complex z = CMPLX(x, y), w = CMPLX(0.5, -2);
  REAL(cabs, z), REAL(carg, z), COMPLEX(conj, z), COMPLEX(cproj, z), COMPLEX(csqrt, z), COMPLEX(cexp, z), COMPLEX(clog, z);
  COMPLEX(csin, z), COMPLEX(ccos, z), COMPLEX(ctan, z), COMPLEX(csinh, z), COMPLEX(ccosh, z), COMPLEX(ctanh, z);
  COMPLEX(cpow, z, w), COMPLEX(cpow, z, -3);
  PARTS(quotient, w / z, 1e-13), PARTS(quotient, (float complex)w / (float complex)z, 1e-5);
  PARTS(quotient, (long double complex)w / z, 1e-13);
}

int main(void) {
  static const double values[] = {0, 0.25, -0.5, 1, -1, 1.5, -2.5, 0.875, 8, -7, 10};
  for (int i = 0; i < COUNT(values); i++) of_one(values[i]);
  for (int i = 0; i < 9; i++)
    for (int j = 0; j < 9; j++) of_two(values[i], values[j]);
  of_complex(0.5, 1.5), of_complex(-2, 0), of_complex(-1, -0.25), of_complex(0, 1);
  return 0;
}

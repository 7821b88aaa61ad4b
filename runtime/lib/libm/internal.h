// Shared by the models of libm. There is one model of each function, on `double`: all floating types
// hold the same real numbers. As in libc, one model never calls another by its public name.
#include <symrs/intrinsics.h>

#define HELPER __attribute__((unused)) static
#define INFINITY __builtin_inf()

// The models are compiled for numbers alone, and this is the one test that they can make of a NaN.
#define is_nan __builtin_isnan
#define KEEPING_NAN(value) (is_nan(x) ? x : is_nan(y) ? y : (value))

// Defines the float, double and long double function, each by `define(type, name, ...)`.
#define VARIANTS(define, name, ...) \
  define(float, name##f, __VA_ARGS__) define(double, name, __VA_ARGS__) define(long double, name##l, __VA_ARGS__)
#define UNARY_(real, name, value) \
  real name(real x) { return is_nan(x) ? x : (value); }
#define OF_ANY_TWO(real, name, value) \
  real name(real x, real y) { return value; }
#define BINARY_(real, name, value) OF_ANY_TWO(real, name, KEEPING_NAN(value))
#define UNARY(name, value) VARIANTS(UNARY_, name, value)
#define BINARY(name, value) VARIANTS(BINARY_, name, value)

// The optimiser may compute an intrinsic such as llvm.log whose result the program never uses, so
// optimised code calls `__symrs_lazy_log` in its place. There a failure, or an argument that is
// undefined, only makes the result undefined. In `value`, `mode` tells the two apart.
enum mode { STRICT, LAZY };

#define UNARY_INTRINSIC(name, value)                                             \
  static double name##_in(enum mode mode, double x) { return value; }            \
  double __symrs_lazy_##name(double x) { return __symrs_is_defined(x) && !is_nan(x) ? name##_in(LAZY, x) : x; } \
  UNARY(name, name##_in(STRICT, x))

// Its `value` must have a rule for NaNs.
#define BINARY_INTRINSIC(name, value)                                            \
  static double name##_in(enum mode mode, double x, double y) { return value; }  \
  double __symrs_lazy_##name(double x, double y) {                               \
    return !__symrs_is_defined(x) ? x : !__symrs_is_defined(y) ? y : name##_in(LAZY, x, y); \
  }                                                                              \
  VARIANTS(OF_ANY_TWO, name, name##_in(STRICT, x, y))

// `value` if the condition holds, and otherwise a failure of this kind, with a message as for printf.
#define CHECKED(kind, condition, value, ...) \
  ((condition) ? (value) : mode == LAZY ? __symrs_poison(kind) : (__symrs_violation(kind, __VA_ARGS__), 0.0))
#define IN_DOMAIN(name, condition, domain, value) \
  CHECKED("domain", condition, value, "`" name "` is given %g, but is defined only " domain, x)

HELPER int is_infinite(double x) { return __symrs_fabs(x) == INFINITY; }
HELPER int is_integer(double x) { return __symrs_floor(x) == x; }

// Only a known zero has a sign. The comparison comes first, to make untyped bytes a real.
HELPER int is_negative(double x) { return (x < 0) | (__builtin_signbit(x) != 0); }
HELPER int is_known_zero(double x) { return __symrs_is_concrete_real(x) && x == 0; }
// For a function that maps each zero to itself.
#define KEEPING_ZERO(value) (is_known_zero(x) ? x : (value))

// Whether `x` is surely no pole of the tangent. The poles are transcendental, so no arithmetic on floating-point
// numbers reaches one, but a number such as `asin(1)` does.
HELPER int avoids_poles(double x) { return !__symrs_is_approximate(x); }

HELPER double hypotenuse(double x, double y) {
  return is_infinite(x) || is_infinite(y) ? INFINITY : __symrs_sqrt(x * x + y * y);
}

// The engine knows these functions by name: it bounds their values, and tells the solver their laws.
HELPER double exponential(double x) {
  return x == INFINITY ? x : x == -INFINITY ? 0 : __symrs_approximate("exp", x, 0);
}

HELPER double logarithm(double x) { return x == INFINITY ? x : __symrs_approximate("log", x, 0); }
HELPER double cube_root(double x) { return is_infinite(x) ? x : KEEPING_ZERO(__symrs_approximate("cbrt", x, 0)); }
HELPER double sine(double x) { return KEEPING_ZERO(__symrs_approximate("sin", x, 0)); }
HELPER double cosine(double x) { return __symrs_approximate("cos", x, 0); }
HELPER double pi(void) { return 4 * __symrs_approximate("atan", 1, 0); }

HELPER double arctangent(double x) {
  return is_infinite(x) ? __builtin_copysign(pi() / 2, x) : KEEPING_ZERO(__symrs_approximate("atan", x, 0));
}

HELPER double hyperbolic_sine(double x) { return KEEPING_ZERO((exponential(x) - exponential(-x)) / 2); }
HELPER double hyperbolic_cosine(double x) { return (exponential(x) + exponential(-x)) / 2; }

// The angle of the point (x, y), from -pi to pi. The signs of zeros choose among 0, -0, pi and -pi.
HELPER double angle(double y, double x) {
  double half_turn = is_negative(y) ? -pi() : pi();
  if (is_known_zero(y) || x == 0) return y != 0 ? half_turn / 2 : is_negative(x) ? half_turn : y;
  return arctangent(y / x) + (x > 0 ? 0 : half_turn);
}

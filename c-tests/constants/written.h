// Constants of every kind, in every place, with what they must be.
#include <complex.h>
#include <float.h>
#include <math.h>
#include <symrs.h>

$input double X;
$input double GIVEN = 0.1 + 0.2;

typedef double real;
enum { STAGES = 4, THREE = (int)(0.3 / 0.1) };
#define THIRD 1.0 / 3
#define GAP(a, b) (1.0 / (a) - 1.0 / (b))

static const double twelfth = 1.0 / 3 - 1.0 / 4, one = 1, three = 3, braced = {0.1 + 0.7};
static const double chained = twelfth * 7 - one / three;
static const double table[][2] = {{0.1f, GAP(3, 4)}, [2] = {[1] = -twelfth}};
static float narrow[] = {0.16819, 1e-60, 16777217};
static const long double wide[] = {-0.123456789012345678L, 1.0L / 3 - 0.25f};
static const double complex turn = (0.6 + 0.8 * I) / (0.3 - 0.1 * I);
static const struct method {
  int stages;
  const double *weights;
  double gamma;
} method = {STAGES, (const double[]){0.3 - 0.2, 0.7}, .gamma = 1 - 0.9};
extern const double late;

static double same(double x) { return x; }

static void check_literals(void) {
  $assert(0.1f * X * 10 == X && 0.16819f * X * 100000 == 16819 * X);
  $assert(0.1234567890123456789 * X * 1e19 == 1234567890123456789 * X);
  $assert(same(0.3333333333333333) * 3 < 1 && same(0x1.5555555555555p-2) * 3 < 1);
  $assert(same(DBL_EPSILON) * (1L << 52) == 1 && same(FLT_EPSILON) * (1 << 23) == 1);
  $assert(same(M_PI) == 3.141592653589793 && same(DBL_MAX) < HUGE_VAL && same(1e999) == INFINITY);
  $assert(signbit(same(-0.0)) && signbit(-0.0) && signbit(wide[0]));
  $assert(signbit(cimag(CMPLX(-0.1, -0.0))) && signbit(cimag(-0.1 - 0.0 * I)) && !signbit(cimag(-0.1 + 0.0 * I)));
}

static void check_expressions(void) {
  $assert(0.1 + 0.2 == 0.3 && (0.3 - 0.2) * X * 10 == X && same(1 + 1e-20) > 1);
  $assert(((real)1 / 3 - (real)1 / STAGES) * X * 12 == X && (float)0.1 * X * 10 == X);
  $assert((THIRD - 0.25) * X * 12 == X && X - GAP(3, 4) * X == 11 * X / 12);
  $assert(THREE == 3 && same(THREE / 0.3) == 10 && (int)(0.7 / 0.1) == 7 && sizeof(0.1f + 0.2f) == sizeof(float));
  double stored;
  $assert((stored = 0.1) * 3 == 0.3 && (same(X), 0.1) * 3 == 0.3 && ({ 0.1; }) * 3 == 0.3);
  $assert(creal((0.1 + 0.2 * I) * (0.1 - 0.2 * I)) * 20 == 1 && cimag(CMPLX(0.1, 0.1 + 0.2)) * 10 == 3);
}

static void check_variables(void) {
  const double tenth = 0.1, local[] = {tenth * 3, (double)1 / 3 - 0.25, 0.1f}, derived = local[0] * 3;
  static const double inner = tenth * tenth;
  $assert(tenth * 3 == 0.3 && local[1] * 12 == 1 && local[2] * 10 == 1 && derived == 0.9 && inner * 100 == 1);
  $assert(twelfth * 12 == 1 && *&twelfth * 12 == 1 && chained == 0.25 && braced == 0.8 && GIVEN == 0.3);
  $assert(table[0][0] * 10 == 1 && table[0][1] * 12 == 1 && table[2][1] * 12 == -1);
  $assert(narrow[0] * 100000 == 16819 && narrow[1] > 0 && narrow[2] - 16777216 == 1);
  $assert(wide[0] * 1e18L == -123456789012345678 && wide[1] * 12 == 1);
  $assert(turn == 1 + 3 * I && late * 10 == 3);
  // Clang decides such conditions itself, if it can see the values.
  if (!(table[0][1] < 1) || method.weights[0] != 0.1 || method.gamma != 0.1 || late != 0.3) $assert(0);
}

const double late = 0.1 * 3;

int main(void) {
  check_literals();
  check_expressions();
  check_variables();
}

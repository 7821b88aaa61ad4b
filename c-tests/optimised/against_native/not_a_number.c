// Prints what becomes of NaNs and infinities, to be compared between a native run and symrs.
#include <complex.h>
#include <immintrin.h>
#include <math.h>
#include <stdio.h>

static volatile double values[] = {NAN, -NAN, INFINITY, -INFINITY, 0, 1, -2};
enum { NANS = 2, COUNT = sizeof values / sizeof *values };

// The sign of a computed NaN is left open, so it is not shown.
static void show(double x) { printf(" %d", isnan(x) ? -99 : isinf(x) ? (x > 0 ? 88 : -88) : (int)(4 * x)); }

#define COMPARE(how) printf("%d", _mm_movemask_pd(_mm_cmp_pd(a, b, how)) & 1);
#define FOUR(first) COMPARE(first) COMPARE(first + 1) COMPARE(first + 2) COMPARE(first + 3)

static void of_two(double x, double y) {
  printf("%d%d%d%d%d%d", x == y, x != y, x < y, x <= y, x > y, x >= y);
  printf("%d%d%d%d%d%d", !(x < y), !(x <= y), !(x > y), !(x >= y), islessgreater(x, y), isunordered(x, y));
  show(x + y), show(x - y), show(x * y), show(fmin(x, y)), show(fmax(x, y)), show(x < y ? x : y);
  if (y != 0) show(x / y);
  const __m128d a = _mm_set1_pd(x), b = _mm_set1_pd(y);
  FOUR(0) FOUR(4) FOUR(8) FOUR(12) FOUR(28)
  printf("%d%d%d", _mm_comieq_sd(a, b), _mm_comilt_sd(a, b), _mm_comile_sd(a, b));
  printf("%d%d%d", _mm_comineq_sd(a, b), _mm_comige_sd(a, b), _mm_ucomigt_sd(a, b));
  show(_mm_min_pd(a, b)[0]), show(_mm_max_pd(a, b)[0]);
  if (isnan(x) || isnan(y)) show(pow(x, y)), show(hypot(x, y)), show(fmod(x, y)), show(atan2(x, y)), show(fdim(x, y));
  puts("");
}

static void of_one(double x) {
  printf("%d%d%d%d%d", !!isnan(x), !!isinf(x), !!isfinite(x), !!isnormal(x), fpclassify(x));
  show(-x), show(fabs(x)), show((float)x), show((long double)x), show(floor(x)), show(ceil(x)), show(trunc(x));
  show(round(x)), show(rint(x)), show(fma(0, x, 1));
  printf(" %d\n", _mm_cvttsd_si32(_mm_set_sd(x)));
}

int main(void) {
  for (int i = 0; i < COUNT; i++) {
    of_one(values[i]), of_one(0 * values[i]);
    for (int j = 0; j < COUNT; j++) of_two(values[i], values[j]);
  }
  for (int i = 0; i < NANS; i++) {
    const double x = values[i];
    show(sqrt(x)), show(exp(x)), show(log(x)), show(sin(x)), show(acos(x)), show(tanh(x)), show(erf(x));
    show(pow(x + 1, values[4]));
    const double complex product = __builtin_complex(x, 1.0) * __builtin_complex(1.0, 2.0 * values[5]);
    show(creal(product)), show(cimag(product));
    puts("");
  }
}

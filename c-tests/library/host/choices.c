// Prints what libc and libm do where C leaves them a choice, and at the edges of their ranges.
// tests/suite/library.rs compares that with the host's libraries.
#define _GNU_SOURCE
#include <complex.h>
#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <malloc.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))
// The compiler would put its own choice in place of a direct call.
#define CALL(function, ...) ({ __typeof__(function) *volatile pointer = function; pointer(__VA_ARGS__); })

static void results(void) {
  printf("%d %d %d %d\n", CALL(isalpha, 'a'), CALL(isdigit, '1'), CALL(isspace, ' '), CALL(ispunct, ','));
  printf("%d %d %d %d\n", CALL(strcmp, "a", "z"), CALL(strncmp, "\xe9", "", 1), CALL(strcasecmp, "Z", "a"),
         CALL(strcoll, "a", "z"));
  printf("%d\n", CALL(puts, "abc"));
  printf("%d %d %d\n", CALL(__signbitf, -1), CALL(__signbit, -0.0), CALL(__signbitl, -1));
  printf("%d %d %d %d\n", __fpclassifyf(1e-40f), __fpclassify(1e-40), __fpclassify(-1e-310), __fpclassifyl(1e-310));
  printf("%d %d\n", setvbuf(stderr, NULL, 7, 0), !setlocale(77, "C"));
  char text[8] = "#######";
  printf("%zu %s\n", CALL(strxfrm, text, "abcdef", 3), text);
  for (double x = -16.25; x < 17; x += 3.96875) {
    int quotient;
    double rest = CALL(remquo, x, 0.5, &quotient);
    printf("%g %d\n", rest, quotient);
  }
  for (double x = -2.5; x < 1; x++) CALL(lgamma, x), printf("%d\n", signgam);
}

static void allocation(void) {
  printf("%d\n", !CALL(realloc, CALL(malloc, 8), 0));
  printf("%d\n", !CALL(reallocarray, CALL(malloc, 8), 0, 8));
  void *blocks[] = {CALL(realloc, NULL, 0), CALL(memalign, 0, 8), CALL(memalign, 48, 8)};
  printf("%d %d %d\n", !blocks[0], !blocks[1], blocks[2] && (uintptr_t)blocks[2] % 64 == 0);
  for (int i = 0; i < COUNT(blocks); i++) free(blocks[i]);
}

static void generators(void) {
  unsigned state = 5;
  unsigned short parts[] = {1, 2, 3};
  rand_r(&state), erand48(parts);
  printf("%u %d %d %d\n", state, parts[0], parts[1], parts[2]);
}

static void formats(void) {
  char text[80];
  printf("%d %s\n", sprintf(text, "%3c|", 0), text);
  sprintf(text, "%+p|%010p|%-7p|%g|%llf|%.3Lf|%.25Lf", (void *)16, (void *)16, NULL, -0.0, 1.5L, 0.1L, 0.25L);
  puts(text);
}

static void ranges(void) {
  static const char *texts[] = {"-0", "-x", "3.4028235e38", "3.4028236e38", "1.7976931348623158e308",
                                "1.7976931348623159e308", "-1e4933", "1e-38", "0x1p-149", "0x1p-150", "1e-310",
                                "0x1p-1074", "2.4e-324", "2.5e-324", "-1e-4960"};
  for (int i = 0; i < COUNT(texts); i++) {
#define READ(function) \
  do { \
    errno = 0; \
    long double value = function(texts[i], NULL); \
    printf("%d%d%d %d ", value == 0, !!isinf(value), !!signbit(value), errno); \
  } while (0)
    READ(strtof);
    READ(strtod);
    READ(strtold);
    puts(texts[i]);
  }
}

static void zeros_and_infinities(void) {
  static double (*const unary[])(double) = {sin, tan, asin, atan, sinh, tanh, asinh, atanh, expm1, log1p,
                                            cbrt, sqrt, erf, floor, ceil, trunc, fabs};
  static double complex (*const of_complex[])(double complex) = {csqrt, clog, conj, cproj};
  static const double values[] = {0, -0.0, 4, -4};
  for (int i = 0; i < COUNT(values); i++) {
    double x = values[i], whole;
    for (int k = 0; k < COUNT(unary) && x == 0; k++) printf("%g ", unary[k](x));
    printf("%g %g %g %g %g %g\n", -x, ldexp(x, 2), fmod(x, 2), remainder(x, -2), modf(x, &whole), CALL(pow, x, 3));
    if (x >= 0) printf("%g\n", CALL(pow, x, 0.5));
    for (int j = 0; j < COUNT(values); j++) {
      double complex z = __builtin_complex(x, values[j]);
      printf("%.3f %.3f %.3f %g", atan2(values[j], x), carg(conj(z)), carg(-z), copysign(x, values[j]));
      for (int k = 0; k < COUNT(of_complex) && z != 0; k++)
        printf(" %.3f %.3f", creal(of_complex[k](z)), cimag(of_complex[k](z)));
      double y = values[j];
      printf(" %g %g %g %g %g", x + y, x - y, x * y, y != 0 ? x / y : x / -INFINITY, CALL(fma, x, y, -0.0));
      double complex square = z * z, quotient = z != 0 ? CALL(conj, -4) / z : 0;
      printf(" %g %g %g %g\n", creal(square), cimag(square), creal(quotient), cimag(quotient));
    }
  }
  for (double x = -0.75; x < 1; x += 0.5) printf("%g %g %g\n", ceil(x), trunc(x), round(x));
  double complex root = CALL(csqrt, __builtin_complex(-(double)INFINITY, -1.0));
  printf("%g %g %g %g %g\n", creal(root), cimag(root), CALL(pow, -INFINITY, 0.5), CALL(logb, -INFINITY),
         CALL(lgamma, -INFINITY));
}

int main(void) { results(), allocation(), generators(), formats(), ranges(), zeros_and_infinities(); }

// expect: verified
// clang: -O2
// clang: -O3 -ffast-math -mavx2 -mfma
// clang: -O3 -ffast-math -march=skylake-avx512 -mprefer-vector-width=512
// Plain loops, long enough for the vectoriser's main loop and its remainder, against unoptimised twins.
#include <math.h>
#include <string.h>
#include <symrs.h>

enum { N = 37 };
$input double X[N], Y[N];
$input int FLAGS[N];
static int order[N];

#define KERNEL(name, ...)                                                                         \
  __attribute__((noinline)) double name(int n, const double *x, double *restrict y) {             \
    double sum = 0;                                                                               \
    for (int i = 0; i < n FAST_EXTRA; i++) __VA_ARGS__;                                           \
    return sum;                                                                                   \
  }                                                                                               \
  __attribute__((optnone)) double plain_##name(int n, const double *x, double *y) {               \
    double sum = 0;                                                                               \
    for (int i = 0; i < n; i++) __VA_ARGS__;                                                      \
    return sum;                                                                                   \
  }
#ifdef ONE_SHORT
#define FAST_EXTRA - (n > 32)
#else
#define FAST_EXTRA
#endif

KERNEL(dot, sum += x[i] * y[i])
KERNEL(axpy, y[i] += 3 * x[i])
KERNEL(reversed, y[i] = x[n - 1 - i] / 3)
KERNEL(sizes, sum += fabs(x[i]))
KERNEL(gather, sum += y[i] * x[order[i]])
KERNEL(scatter, y[order[i]] = x[i])
KERNEL(some, if (order[i] & 1) y[i] = x[i + 1 < N ? i + 1 : 0])
KERNEL(weighted, y[i] = x[i] * FLAGS[i])

#define COMPARE(name)                                   \
  do {                                                  \
    double fast[N], plain[N];                           \
    memcpy(fast, Y, sizeof Y), memcpy(plain, Y, sizeof Y); \
    $assert(name(n, X, fast) == plain_##name(n, X, plain)); \
    $assert($equals(fast, plain));                      \
  } while (0)

int main(void) {
  int n = (int[]){0, 3, 16, N}[$choose_int(4)];
  for (int i = 0; i < N; i++) order[i] = 5 * i % N;
  COMPARE(dot); COMPARE(axpy); COMPARE(reversed); COMPARE(sizes);
  COMPARE(gather); COMPARE(scatter); COMPARE(some); COMPARE(weighted);
}

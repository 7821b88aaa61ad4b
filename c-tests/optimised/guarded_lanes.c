// expect: verified
// clang: -O3 -mavx2 -fno-math-errno
// clang: -O3 -ffast-math -march=skylake-avx512
// The vectoriser takes roots and divides in every lane, and discards what the condition excludes.
#include <math.h>
#include <symrs.h>

$input double X[4];

__attribute__((noinline)) void add_inverse_roots(int n, const double *restrict x, double *restrict y) {
#pragma clang loop vectorize_width(4) interleave_count(1)
  for (int i = 0; i < n; i++)
    if (x[i] > 0) y[i] += 1 / sqrt(x[i]);
}

int main(void) {
  double y[4] = {0};
  add_inverse_roots(4, X, y);
  for (int i = 0; i < 4; i++) $assert((y[i] > 0) == (X[i] > 0));
}

#include <emmintrin.h>

#include "kernels.h"

double sse_dot(int n, const double *x, const double *y) {
  __m128d sums = _mm_setzero_pd();
  int i = 0;
  for (; i + 2 <= n; i += 2) sums = _mm_add_pd(sums, _mm_mul_pd(_mm_loadu_pd(x + i), _mm_loadu_pd(y + i)));
  // Wrong: adds the low lane to itself.
  double sum = _mm_cvtsd_f64(_mm_add_pd(sums, _mm_unpacklo_pd(sums, sums)));
  return i < n ? sum + x[i] * y[i] : sum;
}

// expect: violated misaligned
// clang: -O0 -g -mavx
// clang: -O2 -g -mavx
// clang: -O2 -mavx512f
// message: a multiple of 32
#include <immintrin.h>
#include <stdlib.h>
#include <symrs.h>

__attribute__((noinline)) void twice(double *x) { _mm256_store_pd(x, _mm256_add_pd(_mm256_loadu_pd(x), _mm256_loadu_pd(x))); }

int main(void) {
  double *x = calloc(4, sizeof *x);
  twice(x);
  $assert(x[0] == 0);
  free(x);
}

// expect: verified
// clang: -O0 -g -mavx512f -mavx512vl
// clang: -O2 -mavx512f -mavx512vl
#include <immintrin.h>
#include <stdint.h>
#include <stdlib.h>
#include <symrs.h>

struct wide {
  _Alignas(64) double x[8];
};
typedef double loose __attribute__((vector_size(32), aligned(16)));

$input unsigned char mask;
volatile unsigned char none;

__attribute__((noinline)) double first(struct wide copy) { return _mm512_load_pd(copy.x)[0]; }

__attribute__((noinline)) void touch(double *x, char *bytes) {
  _mm256_storeu_pd(x + 1, _mm256_loadu_pd(x + 3));
  _mm256_maskstore_pd(x + 1, _mm256_set_epi64x(0, -1, 0, -1), _mm256_setzero_pd());
  _mm512_mask_storeu_pd(x + 1, mask, _mm512_maskz_load_pd(none, x + 1));
  *(loose *)x += 1;
  *(double *)(bytes + 1) = _mm_load_sd(x + 1)[0];
  while ((uintptr_t)x % 32) x++;
  _mm256_store_pd(x, _mm256_setzero_pd());
}

int main(void) {
  double *x = calloc(16, sizeof *x), *y = aligned_alloc(64, 64), *z = _mm_malloc(32, 32);
  char bytes[16];
  touch(x, bytes);
  _mm512_mask_store_pd(y, mask, _mm512_setzero_pd());
  _mm256_stream_pd(z, _mm256_setzero_pd());
  $assert(first((struct wide){{1}}) == 1);
  free(x), free(y), _mm_free(z);
}

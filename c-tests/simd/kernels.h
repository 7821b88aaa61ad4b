// Shared by the tests of vectorised kernels.
#include <immintrin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <symrs.h>

// A heap copy of exactly this size, so that an access past its end is caught.
static inline void *copy_of(const void *data, size_t size) { return memcpy(malloc(size), data, size); }

#ifdef __AVX2__
static inline double sum_of_lanes(__m256d v) {
  __m128d halves = _mm_add_pd(_mm256_castpd256_pd128(v), _mm256_extractf128_pd(v, 1));
  return _mm_cvtsd_f64(_mm_hadd_pd(halves, halves));
}

// The mask of the first `count` of four lanes.
static inline __m256i first_lanes(long count) {
  return _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3));
}
#endif

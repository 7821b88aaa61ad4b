// expect: verified
// clang: -O0 -mavx512vl -mavx512dq -DREAL=float -DLETTER=s -DBITS=32
// clang: -O2 -mavx512vl -mavx512dq -DREAL=float -DLETTER=s -DBITS=32
// clang: -O0 -mavx512vl -mavx512dq -DREAL=double -DLETTER=d -DBITS=64
// clang: -O2 -mavx512vl -mavx512dq -DREAL=double -DLETTER=d -DBITS=64
// paths: 1
// The ways in which masks pick among reals and change their signs. None of them forks.
#include "kernels.h"

#define PASTE(a, b, c) a##b##c
#define JOIN(a, b, c) PASTE(a, b, c)
#define P(name) JOIN(_mm_, name##_p, LETTER)
#define EPI(name) JOIN(_mm_, name##_epi, BITS)
enum { LANES = 128 / BITS };
typedef REAL vector __attribute__((vector_size(16)));
$input REAL X[LANES], Y[LANES], Z[LANES];
$input JOIN(__INT, BITS, _TYPE__) N[LANES];

#define EXPECT(lanes, scalar)                   \
  do {                                          \
    volatile vector result = (vector)(lanes);   \
    for (int i = 0; i < LANES; i++) {           \
      REAL x = X[i], y = Y[i], z = Z[i];        \
      $assert(result[i] == (scalar));           \
    }                                           \
  } while (0)

int main(void) {
  vector a = P(loadu)(X), b = P(loadu)(Y), c = P(loadu)(Z), sign = P(set1)(-0.0);
  vector less = P(cmplt)(a, b), above = P(cmpgt)(a, c);
  __m128i n = _mm_loadu_si128((const __m128i *)N), positive = EPI(cmpgt)(n, _mm_setzero_si128());

  EXPECT(P(andnot)(sign, a), fabs(x));
  EXPECT(P(or)(sign, a), -fabs(x));
  EXPECT(P(xor)(a, P(and)(sign, b)), y < 0 ? -x : x);
  EXPECT(P(or)(P(andnot)(sign, a), P(and)(sign, b)), y < 0 ? -fabs(x) : fabs(x));
  EXPECT(P(xor)(a, P(and)(sign, P(xor)(b, c))), (y < 0) != (z < 0) ? -x : x);
  EXPECT(_mm_andnot_si128((__m128i)sign, (__m128i)a), fabs(x));
  EXPECT(EPI(srli)(EPI(slli)((__m128i)a, 1), 1), fabs(x));

  EXPECT(P(or)(P(and)(less, b), P(andnot)(less, c)), x < y ? y : z);
  EXPECT(P(xor)(c, P(and)(less, P(xor)(b, c))), x < y ? y : z);
  EXPECT(P(and)(P(and)(less, above), a), x < y && x > z ? x : 0);
  EXPECT(P(andnot)(P(or)(less, above), P(set1)(1)), x < y || x > z ? 0 : 1);
  EXPECT(P(xor)(a, P(and)(sign, P(xor)(less, above))), (x < y) != (x > z) ? -x : x);
  EXPECT(P(and)((vector)positive, a), N[i] > 0 ? x : 0);
  EXPECT(_mm_and_si128(_mm_andnot_si128(positive, (__m128i)less), (__m128i)a), N[i] <= 0 && x < y ? x : 0);
  EXPECT(P(and)((vector)EPI(srai)(n, BITS - 1), a), N[i] < 0 ? x : 0);
  EXPECT(P(and)((vector)EPI(srai)((__m128i)b, BITS - 1), a), y < 0 ? x : 0);
  EXPECT(P(blendv)(a, b, c), z < 0 ? y : x);
  EXPECT(P(blendv)(a, b, P(and)(less, above)), x < y && x > z ? y : x);
  EXPECT(_mm_blendv_epi8((__m128i)a, (__m128i)b, positive), N[i] > 0 ? y : x);
  EXPECT(EPI(ternarylogic)((__m128i)b, (__m128i)c, (__m128i)less, 0xe4), x < y ? y : z);
  EXPECT(EPI(ternarylogic)((__m128i)sign, (__m128i)b, (__m128i)a, 0xca), y < 0 ? -fabs(x) : fabs(x));
  EXPECT(P(mask_sub)(a, JOIN(P(cmp), _mask, )(a, b, _CMP_LT_OQ), b, c), x < y ? y - z : x);
  EXPECT(P(maskload)(Y, positive), N[i] > 0 ? y : 0);
  REAL stored[LANES];
  P(storeu)(stored, c);
  P(maskstore)(stored, (__m128i)less, a);
  EXPECT(P(loadu)(stored), x < y ? x : z);

  int bits = P(movemask)(less);
  for (int i = 0; i < LANES; i++) $assert((bits >> i & 1) == (X[i] < Y[i]));
  $assert(_mm_testz_si128((__m128i)less, (__m128i)less) == !bits);
}

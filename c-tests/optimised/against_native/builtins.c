// Prints what integer and floating builtins give on awkward values, to be compared between a native run and symrs.
#include <math.h>
#include <stdio.h>

typedef unsigned __int128 wide;
static volatile wide values[] = {0, 1, 2, 37, 0x7f, 0x80, 0xffff, 0x80000000, 0x123456789abcdef, 1ULL << 63,
                                 (wide)0x1234 << 70 | 99, (wide)1 << 127, ((wide)1 << 127) - 1, -2, -1};
static volatile double reals[] = {0, 0.25, 0.5, 1.5, 2.5, 7, -0.25, -0.5, -1.5, -2.5, -3.75, INFINITY, -INFINITY};
#define COUNT(array) (sizeof array / sizeof *array)

static unsigned long long digest;
__attribute__((noinline)) static void note(wide value) { digest = (digest * 1000003 + (value >> 64)) * 31 + value; }
static void note_real(long double x) { note(x > 1e9 ? 1 : x < -1e9 ? -1 : (long)(x * 64)); }

#define FOR_PAIRS(type, source, ...)                \
  for (unsigned i = 0; i < COUNT(source); i++)      \
    for (unsigned j = 0; j < COUNT(source); j++) {  \
      type a = source[i], b = source[j];            \
      __VA_ARGS__;                                  \
    }                                               \
  printf("%s: %s: %llx\n", #type, #__VA_ARGS__, digest), digest = 0

#define CHECKED(type, name) FOR_PAIRS(type, values, type c; note(__builtin_##name##_overflow(a, b, &c)); note(c))
#define INTEGER(type)                                          \
  CHECKED(type, add); CHECKED(type, sub); CHECKED(type, mul);  \
  FOR_PAIRS(type, values, note(a < b ? a : b); note(a > b ? a : b); note((a > b) - (a < b)))
#define BITS(width)                                                                                      \
  FOR_PAIRS(__UINT##width##_TYPE__, values, note(__builtin_rotateleft##width(a, b));                     \
            note(__builtin_rotateright##width(a, b)); note(__builtin_rotateright##width(a, 3));          \
            note(__builtin_bitreverse##width(a)); note(a > b ? a - b : 0))
#define REAL(type, suffix)                                                                                     \
  FOR_PAIRS(type, reals, note_real(__builtin_fmin##suffix(a, b)); note_real(__builtin_fmax##suffix(a, b));     \
            note_real(__builtin_copysign##suffix(a, b)));                                                      \
  FOR_PAIRS(type, reals, if (j) break; note_real(__builtin_floor##suffix(a)); note_real(__builtin_ceil##suffix(a)); \
            note_real(__builtin_trunc##suffix(a)); note_real(__builtin_round##suffix(a));                      \
            note_real(__builtin_rint##suffix(a)); note_real(__builtin_nearbyint##suffix(a));                   \
            note(!!isnormal(a)); note(!!isfinite(a)); note(!!isinf(a)); note(!!signbit(a)); note(fpclassify(a)); \
            if (isfinite(a)) note(__builtin_lround##suffix(a) + 9 * __builtin_lrint##suffix(a)),               \
            note_real(__builtin_powi##suffix(a, 3)))

#define LANES(type, name, count) typedef type name __attribute__((vector_size(count * sizeof(type))))
LANES(int, ints, 8);
LANES(short, shorts, 8);

static void vectors(void) {
  ints v, w;
  for (int lane = 0; lane < 8; lane++) v[lane] = values[lane + 3], w[lane] = values[lane + 7];
  FOR_PAIRS(unsigned, values, ints u = v; u[a % 8] = b; note(u[b % 8]); note(__builtin_reduce_max(u));
            note(__builtin_reduce_min(__builtin_convertvector(u, shorts))); note(__builtin_reduce_xor(u));
            note(__builtin_reduce_xor(__builtin_elementwise_max(u, w))));
#if __clang_major__ >= 16
  FOR_PAIRS(int, values, note(__builtin_reduce_add(__builtin_elementwise_add_sat(v ^ a, w ^ b)));
            note(__builtin_reduce_and(__builtin_elementwise_sub_sat(v ^ a, w ^ b))));
#endif
}

static void odd_widths(void) {
  FOR_PAIRS(_BitInt(37), values, note(a < b); note((unsigned _BitInt(37))a * b); if (b > 0) note(a / b));
  FOR_PAIRS(long, values, unsigned c; note(__builtin_mul_overflow(a, (unsigned long)b, &c)); note(c));
#if __clang_major__ >= 16
  FOR_PAIRS(__int128, values, volatile unsigned _BitInt(200) c = (unsigned _BitInt(200))a << 67, d = b;
            note((c + d) >> 80); note((c - d) >> 3); note(c < d); note((_BitInt(200))c >= (_BitInt(200))d);
            note((_BitInt(200))(c ^ d) >> 150); note(c == d));
#endif
}

int main(void) {
  INTEGER(signed char); INTEGER(unsigned short); INTEGER(int); INTEGER(unsigned); INTEGER(long);
  INTEGER(unsigned long); INTEGER(__int128); INTEGER(wide);
  BITS(8); BITS(16); BITS(32); BITS(64);
  FOR_PAIRS(unsigned long, values, a ^= b; note(__builtin_popcountl(a)); note(__builtin_parity(a));
            note(__builtin_bswap16(a)); note(__builtin_bswap64(a)); note(__builtin_ffsl(a)); note(__builtin_clrsb(a));
            if (a) note(__builtin_clzl(a) * 64 + __builtin_ctzl(a)));
  REAL(float, f); REAL(double, ); REAL(long double, l);
  vectors();
  odd_widths();
}

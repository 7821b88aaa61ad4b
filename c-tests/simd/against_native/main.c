// Prints a digest of each intrinsic's result, to be compared between a native run and symrs.
// The inputs are multiples of 1/4 with few digits, so that the processor never rounds.
// What is covered depends on the instruction sets that are switched on.
#include <immintrin.h>
#include <stdio.h>
#include <string.h>

#if defined __AVX512VL__ && defined __AVX512DQ__ && defined __AVX512BW__ && defined __AVX512CD__
#define HAS_AVX512 1
#endif

// Three of any sign, powers of two, squares, and numbers of which some fit no integer.
enum { ANY, DIVISORS = 3, SQUARES, LARGE, REAL_ROWS };
// Three of any bits, and then small numbers in lanes of 16, 32 and 64 bits.
enum { SMALL16 = 3, SMALL32, SMALL64, INTEGER_ROWS };
static float floats[REAL_ROWS][16];
static double doubles[REAL_ROWS][8];
static long long integers[INTEGER_ROWS][8];
static unsigned long long mask;
static volatile unsigned long long seed = 1;

// Memory for gathers and stores, which is large enough for every small index.
static float float_table[72];
static double double_table[72];
static long long integer_table[72];

static unsigned long long next(void) {
  seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return seed ^ seed >> 32;
}

static double real_for(int row, int round) {
  int spread = round % 2 ? 7 : 41, small = (int)(next() % spread) - spread / 2;
  if (row == DIVISORS) return (small < 0 ? -0.25 : 0.25) * (1 << next() % 5);
  if (row == SQUARES) return small * small / 16.0;
  return row == LARGE ? small * (double)(1ULL << next() % 64) : small / 4.0;
}

__attribute__((noinline)) static void choose_inputs(int round) {
  for (int row = 0; row < REAL_ROWS; row++) {
    for (int lane = 0; lane < 16; lane++) floats[row][lane] = real_for(row, round);
    for (int lane = 0; lane < 8; lane++) doubles[row][lane] = real_for(row, round);
  }
  for (int lane = 0; lane < 8; lane++) {
    for (int row = 0; row < 3; row++) integers[row][lane] = round % 2 ? next() & 0x8001800180018001 : next();
    integers[SMALL16][lane] = next() & 0x001f001f001f001f;
    integers[SMALL32][lane] = next() & (round % 2 ? 0x0000000700000007 : 0x0000003f0000003f);
    integers[SMALL64][lane] = next() % 70;
  }
  for (int k = 0; k < 72; k++) float_table[k] = double_table[k] = integer_table[k] = k + round;
  mask = next() << 1 | (round / 2 & 1);
}

#define DIGEST(name, type, as_integer)                                                             \
  __attribute__((noinline)) static void name(const char *text, const void *lanes, size_t size) { \
    unsigned long long digest = 0;                                                                 \
    for (size_t at = 0; at < size; at += sizeof(type)) {                                           \
      type lane;                                                                                   \
      memcpy(&lane, (const char *)lanes + at, sizeof lane);                                        \
      digest = digest * 1000003 + (as_integer);                                                    \
    }                                                                                              \
    printf("%s of %zu bytes: %llx\n", text, size, digest);                                         \
  }
DIGEST(show_floats, float, (long long)(lane * 4096))
DIGEST(show_doubles, double, (long long)(lane * 4096))
DIGEST(show_bytes, unsigned char, lane)
DIGEST(show_words, unsigned long long, lane)

#define SHOW(show, text, ...)          \
  do {                                 \
    __auto_type result = __VA_ARGS__;  \
    show(text, &result, sizeof result); \
  } while (0)
#define FLOATS(...) SHOW(show_floats, #__VA_ARGS__, __VA_ARGS__)
#define DOUBLES(...) SHOW(show_doubles, #__VA_ARGS__, __VA_ARGS__)
#define BITS(...) SHOW(show_bytes, #__VA_ARGS__, __VA_ARGS__)
#define LOAD(type, from) ({ type lanes; memcpy(&lanes, from, sizeof lanes); lanes; })
#define TEXT(...) #__VA_ARGS__
#define EXPANDED_TEXT(...) TEXT(__VA_ARGS__)
#define PASTE(a, b, c) a##b##c
#define JOIN(a, b, c) PASTE(a, b, c)
#define EIGHT(each, first) \
  each(first); each(first + 1); each(first + 2); each(first + 3); \
  each(first + 4); each(first + 5); each(first + 6); each(first + 7)
#define SIXTEEN(each, first) EIGHT(each, first); EIGHT(each, first + 8)

// `_mm256_add` for MM(add), and `_mm256_add_pd` for P(add) and `_mm_add_sd` for S(add).
#define MM(name) JOIN(PREFIX, name, )
#define P(name) JOIN(PREFIX, name##_p, LETTER)
#define S(name) JOIN(_mm_, name##_s, LETTER)
#define INTEGERS JOIN(__m, WIDTH, i)

#define WIDTH 128
#define HALF 128
#define PREFIX _mm_
#include "width.h"
#if defined __AVX2__ && defined __FMA__
#define WIDTH 256
#define HALF 128
#define PREFIX _mm256_
#include "width.h"
#endif
#if HAS_AVX512
#define WIDTH 512
#define HALF 256
#define PREFIX _mm512_
#include "width.h"
#endif

static void scalars(void) {
  unsigned long long a = integers[0][0], b = integers[1][0], small = integers[SMALL64][0], sum;
  unsigned narrow;
  BITS(_addcarry_u64(mask & 2, a, b, &sum) + sum);
  BITS(_subborrow_u32(mask & 2, a, b, &narrow) + narrow);
  BITS(_addcarry_u32(mask & 2, a, b, &narrow) + narrow);
  BITS(_subborrow_u64(mask & 2, a, b, &sum) + sum);
#ifdef __BMI2__
  BITS(_bzhi_u32(a, small));
  BITS(_bzhi_u64(a, small));
  BITS(_bextr_u32(a, small, integers[SMALL64][1]));
  BITS(_bextr_u64(a, small, integers[SMALL64][1]));
  BITS(_pdep_u32(a, b));
  BITS(_pdep_u64(a, b));
  BITS(_pext_u32(a, b));
  BITS(_pext_u64(a, b));
  BITS(_tzcnt_u32(a & b));
#endif
#if HAS_AVX512
#define MASKS(bits)                                \
  BITS(_kadd_mask##bits(a, b));                    \
  BITS(_kandn_mask##bits(a, b));                   \
  BITS(_kxnor_mask##bits(a, b));                   \
  BITS(_kshiftli_mask##bits(a, 3));                \
  BITS(_kortestz_mask##bits##_u8(a & mask, small)); \
  BITS(_ktestz_mask##bits##_u8(a, small));         \
  BITS(_ktestc_mask##bits##_u8(a, small))
  MASKS(8); MASKS(16); MASKS(32); MASKS(64);
  BITS(_mm512_kunpackb(a, b));
  _mm256_zeroupper();
#endif
  _MM_SET_FLUSH_ZERO_MODE(mask & 1 ? _MM_FLUSH_ZERO_ON : _MM_FLUSH_ZERO_OFF);
  BITS(_mm_getcsr() & ~_MM_EXCEPT_MASK);
  _mm_prefetch((const char *)floats + 4096, _MM_HINT_T0);
  _mm_mfence(), _mm_lfence(), _mm_sfence(), _mm_pause(), _mm_clflush(floats);
}

int main(void) {
  for (int round = 0; round < ROUNDS; round++) {
    choose_inputs(round);
    scalars();
    all128();
#if defined __AVX2__ && defined __FMA__
    all256();
#endif
#if HAS_AVX512
    all512();
#endif
  }
}

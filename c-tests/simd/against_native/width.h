// Defines `all128`, `all256` or `all512`. HALF is the width that holds half as many bits, but at least 128.
#define INTEGER_INPUTS                                                                                       \
  INTEGERS i = LOAD(INTEGERS, integers[0]), j = LOAD(INTEGERS, integers[1]), k = LOAD(INTEGERS, integers[2]); \
  INTEGERS small16 = LOAD(INTEGERS, integers[SMALL16]), small32 = LOAD(INTEGERS, integers[SMALL32]);          \
  INTEGERS small64 = LOAD(INTEGERS, integers[SMALL64])

#define LETTER s
#define LANE_BITS 32
#define VECTOR JOIN(__m, WIDTH, )
#define ROWS floats
#define TABLE float_table
#define SHOW_REALS show_floats
#define NARROW_INDICES INTEGERS
#define WIDE_RESULT JOIN(__m, HALF, )
static void JOIN(floats, WIDTH, )(void) {
#include "reals.h"
}

#define LETTER d
#define LANE_BITS 64
#define VECTOR JOIN(__m, WIDTH, d)
#define ROWS doubles
#define TABLE double_table
#define SHOW_REALS show_doubles
#define NARROW_INDICES JOIN(__m, HALF, i)
#define WIDE_RESULT VECTOR
static void JOIN(doubles, WIDTH, )(void) {
#include "reals.h"
}

static void JOIN(conversions, WIDTH, )(void) {
#include "conversions.h"
}

static void JOIN(integers, WIDTH, )(void) {
#include "integers.h"
}

static void JOIN(all, WIDTH, )(void) {
  JOIN(floats, WIDTH, )();
  JOIN(doubles, WIDTH, )();
  JOIN(conversions, WIDTH, )();
  JOIN(integers, WIDTH, )();
}
#undef WIDTH
#undef HALF
#undef PREFIX

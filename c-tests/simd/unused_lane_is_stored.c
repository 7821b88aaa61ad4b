// expect: violated division-by-zero
// clang: -O0 -mavx2
#define IS_STORED
#include "unused_lane.c"

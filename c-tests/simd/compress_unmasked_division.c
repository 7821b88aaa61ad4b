// expect: violated division-by-zero
// clang: -O0 -mavx512f -mpopcnt
// clang: -O2 -mavx512f -mpopcnt
#define UNMASKED_DIVISION
#include "compress.c"

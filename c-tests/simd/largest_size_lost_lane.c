// expect: violated assertion
// clang: -O0 -mavx2
// clang: -O2 -mavx2
#define LOST_LANE
#include "largest_size.c"

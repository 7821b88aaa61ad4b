// expect: violated assertion
// clang: -O3 -ffast-math -mavx2 -mfma
#define ONE_SHORT
#include "vectorised_loops.c"

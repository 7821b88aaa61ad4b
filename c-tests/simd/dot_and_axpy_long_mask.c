// expect: violated out-of-bounds
// clang: -O0 -mavx2 -mfma
// clang: -O2 -mavx2 -mfma
#define LONG_MASK
#include "dot_and_axpy.c"

// expect: violated assertion
// clang: -O0 -mavx2 -mfma
// clang: -O2 -mavx2 -mfma
#define WRONG_PERMUTATION
#include "gemm.c"

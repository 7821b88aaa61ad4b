// expect: violated out-of-bounds
// clang: -O0 -mavx512f -mavx512vl
// clang: -O2 -mavx512f -mavx512vl
#define WRONG_STRIDE
#include "sparse_row.c"

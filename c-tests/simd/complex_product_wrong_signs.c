// expect: violated assertion
// clang: -O0 -mavx2 -mfma
// clang: -O2 -mavx2 -mfma
#define WRONG_SIGNS
#include "complex_product.c"

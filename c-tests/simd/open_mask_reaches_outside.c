// expect: violated out-of-bounds
// clang: -O0 -mavx512f
// clang: -O2 -mavx512f
#include "kernels.h"

$input unsigned char MASK;
double cells[7];
int main(void) { _mm512_mask_storeu_pd(cells, MASK, _mm512_set1_pd(1)); }

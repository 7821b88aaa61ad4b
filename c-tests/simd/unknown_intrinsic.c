// expect: incomplete unsupported
// args: -mavx512f
// message: llvm.x86.avx512.mask.getexp.pd.512
#include <immintrin.h>

int main(void) { return _mm512_getexp_pd(_mm512_set1_pd(8))[0] > 0; }

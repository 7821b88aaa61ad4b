// expect: incomplete unsupported
// message: rounding mode
#include <xmmintrin.h>

int main(void) { _MM_SET_ROUNDING_MODE(_MM_ROUND_UP); }

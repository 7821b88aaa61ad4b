// expect: incomplete unsupported
#include <symrs.h>

int main(void) { int t = 1 << 32; }

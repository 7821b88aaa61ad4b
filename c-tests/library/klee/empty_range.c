// expect: violated assertion
#include <klee/klee.h>

int main(void) { return klee_range(2, 2, "k"); } // here

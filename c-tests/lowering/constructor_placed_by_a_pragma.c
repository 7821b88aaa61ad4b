// expect: incomplete
#include <assert.h>

static void start(void) { assert(0); }

#pragma clang section data = ".init_array"
void (*hook)(void) = start;
#pragma clang section data = ""

int main(void) {}

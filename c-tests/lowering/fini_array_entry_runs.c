// expect: violated assertion
#include <stdlib.h>

static void fail(void) { abort(); }
__attribute__((used, section(".fini_array"))) static void (*entry)(void) = fail;

int main(void) {}

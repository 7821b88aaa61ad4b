// expect: violated assertion
#include <stdlib.h>

static void handler(void) { abort(); } // here
__attribute__((destructor)) static void destructor(void) { atexit(handler); }
int main(void) {}

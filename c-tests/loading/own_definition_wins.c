// expect: verified
#include <symrs.h>

int atoi(const char *text) { return 42; }

int main(void) { $assert(atoi("1") == 42); }

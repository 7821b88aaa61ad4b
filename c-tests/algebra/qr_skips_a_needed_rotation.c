// expect: violated assertion
// A zero on the diagonal says nothing of the entry below it.
#define IS_DONE(a, b) (a == 0)
#include "qr_by_rotations.c"

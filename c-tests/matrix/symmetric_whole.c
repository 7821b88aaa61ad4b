// expect: verified
// paths: 64
// Six positions are free.
#define FORMAT csr
#define VALUE long double
#define ROWS 3
#define COLS 3
#define OPTIONS SYMRS_SYMMETRIC
#include "round_trip.h"

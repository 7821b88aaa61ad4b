// expect: verified
// paths: 256
// A column of three has 1 + 3 + 6 + 6 orders.
#define FORMAT csc
#define ROWS 3
#define COLS 2
#define OPTIONS SYMRS_UNSORTED | SYMRS_ONE_BASED
#include "round_trip.h"

// expect: verified
// paths: 8
// Three positions are free.
#define FORMAT csc
#define ROWS 3
#define COLS 3
#define OPTIONS SYMRS_SYMMETRIC | SYMRS_LOWER | SYMRS_NONZERO_DIAGONAL
#include "round_trip.h"

// expect: verified
// paths: 41
// Up to three of four positions in any order: 1 + 4 + 12 + 24.
#define FORMAT coo
#define IS_COO
#define ROWS 2
#define COLS 2
#define OPTIONS SYMRS_UNSORTED | SYMRS_AT_MOST(3)
#include "round_trip.h"

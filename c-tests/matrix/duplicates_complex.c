// expect: verified
// paths: 13
// Sequences over two positions with at most one repeat: 1 + 2 + 4 + 6.
#define FORMAT csr
#define VALUE double _Complex
#define ROWS 1
#define COLS 2
#define OPTIONS SYMRS_UNSORTED | SYMRS_DUPLICATES(1)
#include "round_trip.h"

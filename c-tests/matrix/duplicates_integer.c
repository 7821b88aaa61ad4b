// expect: verified
// paths: 3
// Absent, stored once, or stored twice.
#define FORMAT csr
#define VALUE short
#define ROWS 1
#define COLS 1
#define OPTIONS SYMRS_DUPLICATES(1)
#include "round_trip.h"

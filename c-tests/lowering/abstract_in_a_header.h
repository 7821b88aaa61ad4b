#include <symrs.h>

#define ARBITRARY(name) $abstract double name(double)
ARBITRARY(fabs);

// expect: verified
// args: -O2 -frounding-math
// message: optimised
#include "written.h"

// expect: verified
// args: -O2
#include "written.h"

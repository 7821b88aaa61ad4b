// expect: verified
#include "written.h"

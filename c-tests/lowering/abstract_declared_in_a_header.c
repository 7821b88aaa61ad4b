// expect: violated assertion
// args: -O2
#include "abstract_in_a_header.h"

int main(void) { $assert(fabs(-2) == 2); }

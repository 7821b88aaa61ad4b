// expect: verified
// message: initializer_computes_with_a_table.c:6 computes with a part of another variable
#include <symrs.h>

static const double first[] = {0.3 - 0.2, 0.25};
static const double second[] = {first[0] < first[1]};

int main(void) { $assert(second[0] == 1); }

// expect: verified
#include <symrs.h>
#define SLIP 0
#include "tableau.h"

static const double fixed[7] = ERROR_WEIGHTS;

int main(void) {
  double local[7] = ERROR_WEIGHTS;
  for (int order = 0; order < 4; order++) $assert(moment(fixed, order) == 0 && moment(local, order) == 0);
}

// expect: violated non-termination
// args: --check non-termination
#include <math.h>

int main(void) {
  double residual = NAN;
  while (!(residual < 1e-6)) residual /= 2;
}

// expect: violated assertion
// The first weight is wrong by less than a double can show.
#include <symrs.h>
$input double H;

static const double b[4] = {1.0 / 6 + 1e-19, 1.0 / 3, 1.0 / 3, 1.0 / 6};

int main(void) {
  $assert(H * (b[0] + b[1] + b[2] + b[3]) == H); // here
}

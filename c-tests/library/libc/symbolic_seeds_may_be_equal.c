// expect: verified
#include <stdlib.h>
#include <symrs.h>

$input unsigned ONE, OTHER;
int main(void) {
  srand48(ONE);
  double first = drand48();
  srand48(OTHER);
  double second = drand48();
  $assert(ONE != OTHER || first == second);
}

// expect: verified
#include <stdlib.h>
#include <symrs.h>

$input unsigned SEED;
int main(void) {
  int first = rand(), second = rand();
  srand(1);
  $assert(rand() == first && random() == second);
  srand48(SEED);
  double fraction = drand48();
  srand48(SEED);
  $assert(drand48() == fraction);
  unsigned one = SEED, other = SEED;
  $assert(rand_r(&one) == rand_r(&other) && rand_r(&one) == rand_r(&other) && one == other);
}

// expect: verified
// paths: 1
#include <stdlib.h>
#include <symrs.h>
#include <time.h>

int main(void) {
  srand(time(NULL));
  double x = rand() / (double)RAND_MAX, y = drand48();
  $assert(0 <= x && x <= 1 && 0 <= y && y < 1 && random() % 6 >= 0 && rand_r(&(unsigned){1}) >= 0);
}

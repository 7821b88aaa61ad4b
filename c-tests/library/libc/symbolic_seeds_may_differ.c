// expect: violated assertion
#include <stdlib.h>
#include <symrs.h>
#include <time.h>

int main(void) {
  srand(time(NULL));
  int first = rand();
  srand(time(NULL));
  $assert(rand() == first); // here
}

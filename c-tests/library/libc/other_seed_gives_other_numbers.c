// expect: violated assertion
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  srand(2);
  int first = rand();
  srand(2);
  rand();
  srand(3);
  $assert(rand() == first); // here
}

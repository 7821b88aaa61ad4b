// expect: violated uninitialized
#include <stdlib.h>

int main(void) {
  unsigned seed;
  srand(seed); // here
}

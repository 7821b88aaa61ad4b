// expect: violated uninitialized
#include <stdlib.h>

int main(void) {
  unsigned short state[3];
  state[0] = state[1] = 1;
  erand48(state); // here
}

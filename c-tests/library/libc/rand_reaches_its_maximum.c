// expect: violated out-of-bounds
// message: rand() = 2147483647
#include <stdlib.h>

int main(void) {
  int counts[4] = {0};
  srand(1);
  counts[(int)(4.0 * rand() / RAND_MAX)]++; // here
}

// expect: violated division-by-zero
#include <time.h>

int main(void) {
  clock_t start = clock();
  return 1e6 / (clock() - start) > 1; // here
}

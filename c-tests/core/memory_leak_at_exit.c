// expect: violated memory-leak
#include <stdlib.h>

int main(void) {
  void *kept = malloc(1);
  malloc(2); // here
  exit(kept == 0);
}

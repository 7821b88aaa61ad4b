// expect: incomplete
#include <stdlib.h>

int main(void) {
  char *block = aligned_alloc(24, 48);
  *block = 1;
  free(block);
}

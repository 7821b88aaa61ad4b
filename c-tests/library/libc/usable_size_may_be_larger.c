// expect: incomplete
#include <malloc.h>
#include <symrs.h>

int main(void) {
  void *block = malloc(10);
  $assert(malloc_usable_size(block) == 10);
  free(block);
}

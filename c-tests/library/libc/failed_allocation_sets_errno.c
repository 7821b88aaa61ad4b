// expect: verified
// args: --malloc-may-fail
#include <errno.h>
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  void *block = malloc(8);
  $assert(errno == (block ? 0 : ENOMEM));
  if (block) $assert(!realloc(block, 0) && errno == 0);
}

// expect: verified
#include <stdlib.h>
#include <symrs.h>

static int calls;
__attribute__((destructor)) static void destructor(void) {
  $assert(calls++ == 0);
  exit(0);
}
int main(void) {}

// expect: verified
#include <stdlib.h>

static void *late;
static void release(void) { free(late), late = 0; }
static void leave(void) { exit(3); }
int main(void) {
  void *kept = malloc(1);
  late = malloc(1);
  atexit(release);
  leave();
}

// expect: violated assertion
#include <symrs.h>

static int width = 1;
static void plain(void) {}
static void *resolve(void) { return width = 4, plain; }
void kernel(void) __attribute__((ifunc("resolve")));

int main(void) {
  if (width == 0) kernel();
  $assert(width == 1); // here
}

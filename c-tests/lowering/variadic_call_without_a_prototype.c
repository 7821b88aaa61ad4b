// expect: verified
// clang: -O0 -std=gnu89
// clang: -O2 -std=gnu89
#include <stdlib.h>
#include <string.h>
#include <symrs.h>

int asprintf();

int main(void) {
  char *text;
  asprintf(&text, "%d %g", 12, 0.5);
  $assert(strcmp(text, "12 0.5") == 0);
  free(text);
  return 0;
}

// expect: violated out-of-bounds
#include <string.h>

int main(void) {
  char a[2] = "a", b[4] = "bcd";
  return memcmp(a, b, sizeof b); // here
}

// expect: violated out-of-bounds
#include <string.h>

int main(void) {
  char name[3];
  strncpy(name, "abcd", sizeof name);
  return strlen(name); // here
}

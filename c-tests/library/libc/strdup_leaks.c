// expect: violated memory-leak
#include <string.h>

int main(void) {
  return strdup("a")[1]; // here
}

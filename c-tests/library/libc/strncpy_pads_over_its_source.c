// expect: violated overlap
#include <string.h>

int main(void) {
  char text[16] = "abc";
  strncpy(text, text + 2, 8); // here
}

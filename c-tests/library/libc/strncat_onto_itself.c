// expect: violated overlap
#include <string.h>

int main(void) {
  char text[16] = "abc";
  strncat(text, text + 1, 8); // here
}

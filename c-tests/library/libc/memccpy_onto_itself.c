// expect: violated overlap
#include <string.h>

int main(void) {
  char text[16] = "abc";
  memccpy(text, text, 'b', 3); // here
}

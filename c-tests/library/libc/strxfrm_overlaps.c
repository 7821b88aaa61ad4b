// expect: violated overlap
#include <string.h>

int main(void) {
  char text[16] = "abc";
  strxfrm(text + 1, text, 2); // here
}

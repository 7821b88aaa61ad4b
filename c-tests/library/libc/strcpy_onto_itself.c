// expect: violated overlap
#include <string.h>

int main(void) {
  char text[16] = "abc";
  strcpy(text, text); // here
}

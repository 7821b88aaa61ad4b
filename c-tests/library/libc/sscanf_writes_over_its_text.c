// expect: violated overlap
#include <stdio.h>

int main(void) {
  char text[16] = "abc";
  sscanf(text, "a%s", text); // here
}

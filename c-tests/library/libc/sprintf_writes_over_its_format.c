// expect: violated overlap
#include <stdio.h>

int main(void) {
  char text[16] = "abc";
  sprintf(text, text, 1); // here
}

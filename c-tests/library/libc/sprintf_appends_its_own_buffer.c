// expect: violated overlap
#include <stdio.h>

int main(void) {
  char text[16] = "abc";
  sprintf(text + 3, "%s", text); // here
}

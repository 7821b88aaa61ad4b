// expect: violated overlap
#include <string.h>

int main(void) {
  char text[] = " abc";
  strcpy(text, text + 1); // here
}

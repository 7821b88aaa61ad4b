// expect: violated overlap
#include <string.h>

int main(void) {
  char text[] = "ab,";
  strtok(text, text + 2); // here
}

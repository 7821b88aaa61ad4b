// expect: violated use-after-free
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  char *buffer = malloc(64);
  setvbuf(stdout, buffer, _IOFBF, 64);
  free(buffer);
  puts("late"); // here
}

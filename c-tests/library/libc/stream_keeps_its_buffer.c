// expect: verified
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  setvbuf(stdout, malloc(64), _IOFBF, 64);
  puts("kept");
}

// expect: violated out-of-bounds
#include <stdio.h>

int main(void) {
  char word[4];
  sscanf("real general", "%4s", word); // here
}

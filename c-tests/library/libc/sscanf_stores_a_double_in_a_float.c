// expect: violated out-of-bounds
#include <stdio.h>

int main(void) {
  float value;
  sscanf("0.1", "%lf", &value); // here
}

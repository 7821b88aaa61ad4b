// expect: violated out-of-bounds
// message: it lacks a real
#include <stdio.h>

int main(void) {
  printf("%f\n", 0L); // here
}

// expect: violated out-of-bounds
// message: it lacks an integer
#include <stdio.h>

int main(void) {
  char text[32];
  snprintf(text, sizeof text, "%ld", 0.0); // here
}

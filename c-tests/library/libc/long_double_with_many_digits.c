// expect: incomplete unsupported
#include <stdio.h>

int main(void) {
  char text[32];
  sprintf(text, "%.19Lf", 0.1L);
}

// expect: violated memory-leak
#include <stdlib.h>

int main(void) {
  void **a = malloc(sizeof *a), **b = malloc(sizeof *b); // here
  *a = b, *b = a;
}

// expect: violated memory-leak
#include <stdlib.h>
#include <symrs.h>

$input int C;
int main(void) {
  double *p = malloc(8); // here
  if (C > 0) p = NULL;
  exit(0);
}

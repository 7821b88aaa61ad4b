// expect: violated invalid-pointer
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  double a[2], *p = NULL;
  long t = a - p;
}

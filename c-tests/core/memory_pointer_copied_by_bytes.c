// expect: violated out-of-bounds
#include <symrs.h>

int main(void) {
  double a[2], *p = a + 2, *q;
  for (int i = 0; i < 8; i++) ((char *)&q)[i] = ((char *)&p)[i];
  *q = 1;
}

// expect: violated out-of-bounds
#include <symrs.h>

int main(void) {
  double a[4];
  long i = 1L << 61;
  a[i] = 0;
}

// expect: violated invalid-pointer
// clang: -O0
#include <symrs.h>

double a[2], b[2];
int main(void) {
  long t = a - b;
  return t > 0;
}

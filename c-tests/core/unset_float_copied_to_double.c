// expect: verified
#include <symrs.h>

int main(void) {
  float f[2];
  double d[2];
  f[0] = 1;
  for (int i = 0; i < 2; i++) d[i] = f[i];
  $assert(d[0] == 1);
}

// expect: verified
#include <symrs.h>

$input int C, D;
int main(void) {
  int u;
  if (C > D) u = 1;
  if (D < C - 0L) $assert(u == 1);
}

// expect: incomplete unsupported
#include <limits.h>
#include <symrs.h>

int main(void) {
  int t = INT_MAX + 1;
  return t > 0;
}

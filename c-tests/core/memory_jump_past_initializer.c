// expect: violated uninitialized
#include <symrs.h>

$input int N;
int main(void) {
  if (N) goto out;
  int r = 1;
out:
  return r + 1;
}

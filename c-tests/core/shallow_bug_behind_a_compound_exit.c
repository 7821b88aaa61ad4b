// expect: violated assertion
#include <symrs.h>

$input int N;
int main(void) {
  int s = 0, i = 0;
  while (1) {
    if (i >= N && i > 0) break;
    i++;
    s += 2;
  }
  $assert(s != 14);
}

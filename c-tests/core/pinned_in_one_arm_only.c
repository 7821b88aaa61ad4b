// expect: violated assertion
#include <symrs.h>

$input int N;
int main(void) {
  int n = N, score = 0;
  if (n != 3) score = 1;
  else if (n > 1) score = 2;
  $assert(n == 3 || score != 1); // here
}

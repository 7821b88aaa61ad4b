// expect: verified
#include <math.h>
#include <symrs.h>

$input int N;
int main(void) {
  $assume(1 <= N && N <= 100);
  int levels = ceil(log2(N)), digits = log10(N) + 1;
  $assert(1 << levels >= N && 1 << levels < 2 * N && digits == 1 + (N > 9) + (N > 99));
}

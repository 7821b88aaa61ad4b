// expect: verified
// message: 0 solver queries
// paths: 65
#include <symrs.h>

$input double ALPHA, A[6];
int main(void) {
  if (ALPHA == 0) return 0;
  double sum[1] = {0}, plain = 0;
  for (int i = 0; i < 6; plain += A[i++])
    if (ALPHA * A[i] != 0) *sum += ALPHA * A[i];
  $assert(*sum == ALPHA * plain);
}

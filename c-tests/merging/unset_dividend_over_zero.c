// expect: violated uninitialized
// args: --merge-always --no-check division-by-zero
#include <math.h>
#include <symrs.h>

$input double A[16];

int main(void) {
  double sum;
  int count = 0;
  for (int i = 0; i < 16; i++)
    if (!$choose_int(2)) sum = count++ ? sum + A[i] : A[i];
  volatile double mean = sum / count;
}

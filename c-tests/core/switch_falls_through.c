// expect: violated assertion
#include <symrs.h>

$input long K;
int main(void) {
  int total = 0;
  switch (K) {
    case -5: total += 1;
    case 1L << 40: total += 2; break;
    default: total = 7;
  }
  $assert(total != 2); // here
}

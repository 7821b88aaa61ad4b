#include <symrs.h>

$input int N;
int triple(int n);
int main(void) {
  $assume(0 <= N && N < 9);
  int step = $choose_int(4);
  $assert(triple(N + step) != LIMIT);
}

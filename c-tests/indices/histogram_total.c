// expect: verified
// A sum over all cells has a choice for each.
#include <symrs.h>

$input unsigned I, J;

int main(void) {
  int histogram[20] = {0}, total = 0;
  $assume(I < 20 && J < 20);
  histogram[I]++;
  histogram[J]++;
  for (int k = 0; k < 20; k++) total += histogram[k];
  $assert(total == 2);
}

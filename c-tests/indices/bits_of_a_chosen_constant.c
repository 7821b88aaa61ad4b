// expect: verified
#include <string.h>
#include <symrs.h>

$input unsigned I;

int main(void) {
  double cells[50] = {0};
  unsigned long bits;
  $assume(I < 50);
  cells[I] = 2;
  memcpy(&bits, &cells[7], sizeof bits);
  $assert(bits == (I == 7 ? 1ul << 62 : 0));
}

// expect: verified
// paths: 20
// Pointers into different objects cannot be joined.
#include <symrs.h>

$input unsigned I;

int main(void) {
  int even = 0, odd = 1, *table[20];
  $assume(I < 20);
  for (int k = 0; k < 20; k++) table[k] = k % 2 ? &odd : &even;
  $assert(*table[I] == I % 2);
}

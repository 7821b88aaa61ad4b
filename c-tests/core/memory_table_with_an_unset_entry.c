// expect: violated uninitialized
#include <symrs.h>

$input unsigned I;
int main(void) {
  int t[32];
  for (int i = 0; i < 32; i++)
    if (i != 20) t[i] = i;
  $assume(I < 32);
  return t[I] > 3;
}

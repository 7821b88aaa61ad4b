// expect: violated assertion
// paths: 0
#include <symrs.h>

$input unsigned char I, J;
int main(void) {
  int squares[256];
  for (int i = 0; i < 256; i++) squares[i] = i * i;
  $assert(I == 0 || J == 0 || squares[I] + squares[J] != 65 * 65); // here
}

// expect: violated out-of-bounds
#include <string.h>
#include <symrs.h>

$input unsigned long N;
int main(void) {
  char from[64] = "", to[8];
  memcpy(to, from, N); // here
}

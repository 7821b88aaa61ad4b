// expect: violated output-read
// clang: -O0
#include <string.h>
#include <symrs.h>

$output double A[3];
int main(void) {
  double b[3];
  A[0] = 1;
  memcpy(b, A, 8);
}

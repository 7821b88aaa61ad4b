// expect: verified
#include <string.h>
#include <symrs.h>

$input double X, Y;
int main(void) {
  double a[] = {X + Y, X, 1}, b[] = {Y + X, Y, 1};
  float c[] = {1, X}, d[] = {1, 2};
  $assert((memcmp(a, b, sizeof a) == 0) == (X == Y) && (memcmp(c, d, sizeof c) == 0) == (X == 2));
}

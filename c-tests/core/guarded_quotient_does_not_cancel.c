// expect: violated assertion
#include <symrs.h>

$input double X, Y;
int main(void) {
  double a = Y != 0 ? X / Y : 0;
  $assert(a * Y == X);
}

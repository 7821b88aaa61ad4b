// expect: violated assertion
// message: f(
#include <symrs.h>

$abstract double f(double);
$input double X, Y;
int main(void) {
  $assert(X != Y || f(X) == f(Y));
  $assert(f(X + Y) == f(X) + f(Y)); // here
}

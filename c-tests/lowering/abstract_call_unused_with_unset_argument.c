// expect: violated uninitialized
#include <symrs.h>

$abstract double f(double);

int main(void) {
  double x;
  f(x); // here
}

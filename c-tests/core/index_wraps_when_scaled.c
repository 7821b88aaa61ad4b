// expect: violated out-of-bounds
#include <symrs.h>

$input unsigned long I;
double a[4];
int main(void) {
  if (I * sizeof *a < sizeof a) a[I] = 1; // here
}

// expect: verified
#include <symrs.h>

$input int I;
static double a[500][500];
int main(void) {
  $assume(I >= 0 && I < 500);
  a[I][I] = 1;
}

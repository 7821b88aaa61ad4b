// expect: violated out-of-bounds
// clang: -O0
// clang: -O2
#include <symrs.h>

$input double X, LO, HI;
int h[8];
int main(void) {
  $assume(LO <= X && X <= HI && LO < HI);
  h[(int)((X - LO) / (HI - LO) * 8)]++;
}

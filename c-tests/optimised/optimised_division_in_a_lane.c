// expect: violated division-by-zero
// clang: -O2
#include <symrs.h>

$input double X[4], Y[4];
double r[4];
int main(void) {
  for (int i = 0; i < 4; i++) r[i] = X[i] / Y[i];
}

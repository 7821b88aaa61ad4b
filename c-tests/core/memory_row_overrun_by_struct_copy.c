// expect: violated out-of-bounds
#include <symrs.h>

typedef struct {
  double re, im;
} cplx;
cplx m[2][3];
int main(void) {
  cplx z = {1, 2};
  int j = 3;
  m[0][j] = z;
}

// expect: verified
// message: 0.841471 exp(X)
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <symrs.h>

$input double X;
int main(void) {
  char text[16];
  sprintf(text, "%.3f %.2e", sqrt(2), exp(1));
  $assert(strcmp(text, "1.414 2.72e+00") == 0);
  printf("%f %f\n", sin(1), exp(X));
}

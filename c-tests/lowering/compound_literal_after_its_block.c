// expect: violated use-after-free
#include <symrs.h>

$input int is_given;

int main(void) {
  double given[2] = {1, 2}, *weights = given;
  if (!is_given) weights = (double[]){0.5, 0.5};
  return weights[0] > 0; // here
}

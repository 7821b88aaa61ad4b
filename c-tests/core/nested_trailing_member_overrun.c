// expect: violated out-of-bounds
#include <symrs.h>

struct vec {
  int n;
  double v[3];
};
struct body {
  struct vec x;
  double mass;
};
int main(void) {
  struct body b = {0};
  for (int j = 0; j <= 3; j++) b.x.v[j] = 1; // here
}

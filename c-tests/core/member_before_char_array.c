// expect: violated out-of-bounds
#include <symrs.h>

struct s {
  int a[1];
  char name[8];
};
int main(void) {
  struct s s = {0};
  int i = 1;
  s.a[i] = 1; // here
}

// expect: violated assertion | incomplete
#include <string.h>
#include <symrs.h>

int main(void) {
  union {
    struct {
      char c;
      int i;
    } s;
    char b[8];
  } u = {0};
  memset(&u, 0, 8);
  $havoc(&u);
  $assert(u.b[1] == 0);
}

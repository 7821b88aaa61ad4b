// expect: violated assertion
#include <string.h>
#include <symrs.h>

int main(void) {
  union {
    struct {
      char c;
      int i;
    } s;
    char b[8];
  } u, v;
  memset(&u, 0, 8);
  memset(&v, 0, 8);
  v.b[1] = 1;
  $assert($equals(&u, &v));
}

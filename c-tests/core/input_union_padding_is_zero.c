// expect: violated assertion | incomplete
#include <symrs.h>

$input union {
  struct {
    char c;
    int i;
  } s;
  char b[8];
} U;
int main(void) { $assert(U.b[1] == 0); }

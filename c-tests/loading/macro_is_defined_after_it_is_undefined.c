// expect: violated assertion
// args: -UX -DX -DY -UY -UZ -D Z=2
#include <assert.h>

int main(void) {
#if defined(X) && !defined(Y) && Z == 2
  assert(0); // here
#endif
}

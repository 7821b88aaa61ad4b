// expect: verified
// Without AVX the vector is stored in halves, for which malloc's alignment is enough.
#include <stdlib.h>

typedef double four __attribute__((vector_size(32)));

int main(void) {
  four *v = malloc(sizeof *v);
  *v = (four){1, 2, 3, 4};
  free(v);
}

// expect: verified
#include <stdlib.h>
#include <symrs.h>

struct old { long count; char data[1]; };
struct flexible { int count; double data[]; };
int main(void) {
  struct old *a = malloc(sizeof *a + 20);
  struct flexible *b = malloc(sizeof *b + 3 * sizeof(double));
  a->data[20] = 1, b->data[2] = 2;
  $assert(a->data[20] + b->data[2] == 3);
  free(a), free(b);
}

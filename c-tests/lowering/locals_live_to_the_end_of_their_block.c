// expect: verified
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
#include <alloca.h>
#include <assert.h>

struct count {
  int n;
};

static int total;
static void add(int **p) { total += **p; }
static inline __attribute__((always_inline)) int read(const int *p) { return *p; }

int main(void) {
  char *kept;
  for (int i = 0, *step = &(int){1}; i < 3; i += *step) {
    int *p = (int[]){i, 1}, *q;
    if ((q = &(int){i}) && read(q) > 0) total += *q + p[1];
    __attribute__((cleanup(add))) int *last = &(int){10};
    switch (i) {
      int bypassed;
    case 0: continue;
    default:
      q = &bypassed;
      *q = 1;
      total += ({ int inner = *q, *r = &inner; *r; });
    }
    kept = alloca(1);
  }
  *kept = 0;
  {
    struct count *p = &(struct count){0};
  again:
    p = &(struct count){p->n + 1};
    if (p->n < 3) goto again;
  }
  assert(total == 37);
}

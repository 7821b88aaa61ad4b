// expect: violated misaligned
// args: -O2
#include <immintrin.h>
#include <stdlib.h>
#include <symrs.h>

struct block {
  _Alignas(16) double x[4];
};
_Alignas(16) char pool[128];

__attribute__((noinline)) void copy(struct block *to, struct block *from) { *to = *from; }

int main(void) { copy((struct block *)pool, (struct block *)(pool + 40)); }

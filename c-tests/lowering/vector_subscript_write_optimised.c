// expect: violated out-of-bounds
// args: -O2
#include <symrs.h>

typedef int four __attribute__((vector_size(16)));

$input unsigned i;

__attribute__((noinline)) four set(four v, unsigned lane) {
  v[lane] = 1;
  return v;
}

int main(void) {
  $assume(i <= 4);
  $assert(set((four){0}, i)[0] == (i == 0));
}

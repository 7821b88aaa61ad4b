// expect: verified
// args: -O2
#include <symrs.h>

typedef int four __attribute__((vector_size(16)));

$input unsigned i;

__attribute__((noinline)) four set(four v, unsigned lane) {
  if (lane < 4) v[lane] = 1;
  return v;
}

__attribute__((noinline)) int get(four v, unsigned lane) { return lane < 4 ? v[lane] : 0; }

int main(void) { $assert(get(set((four){0}, i), i) == (i < 4)); }

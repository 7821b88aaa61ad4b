// expect: verified
// clang: -O0 -g
// clang: -O2
#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <xmmintrin.h>

struct mixed {
  long n;
  double x;
};
struct wide {
  _Alignas(32) double x[4];
};

static char text[128];

__attribute__((noinline)) double sum(double start, int count, ...) {
  va_list list;
  va_start(list, count);
  for (int i = 0; i < count; i++) {
    struct mixed next = va_arg(list, struct mixed);
    start += next.n * next.x;
  }
  start += va_arg(list, long double);
  start += va_arg(list, struct wide).x[3];
  start += va_arg(list, __m128)[2];
  vsnprintf(text, sizeof text, "%d %g %Lg %s %g %g %g", list);
  va_end(list);
  return start;
}

#define REST 1.0L, (struct wide){{0, 0, 0, 2}}, _mm_set1_ps(3), 1, 2.0, 3.0L, "x", 4.0, 5.0, 6.0

int main(void) {
  struct mixed m = {2, 5};
  assert(sum(1, 1, m, REST) == 17 && !strcmp(text, "1 2 3 x 4 5 6"));
  assert(sum(1, 6, m, m, m, m, m, m, REST) == 67 && !strcmp(text, "1 2 3 x 4 5 6"));
}

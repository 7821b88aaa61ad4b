// expect: violated uninitialized
// clang: -O0 -g
// clang: -O2
#include <assert.h>
#include <stdarg.h>

__attribute__((noinline)) double first(int count, ...) {
  va_list list;
  va_start(list, count);
  double value = va_arg(list, double);
  va_end(list);
  return value;
}

int main(void) { assert(first(7, 0L, 0L, 0L, 0L, 0L, 0L, 0L) == 0); }

// Shared by the models of libc. A program may define any library name for itself, with any meaning,
// so one model never calls another by its public name.
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <symrs/intrinsics.h>

#define HELPER __attribute__((unused)) static

// Linux's numbers.
enum { ENOMEM = 12, EINVAL = 22, ERANGE = 34 };
extern int __symrs_errno;

// Fails unless all of the range lies in a live object. The bytes need not have been set.
HELPER void check_range(const void *start, size_t size) {
  const volatile char *bytes = start;
  if (size == 0) return;
  (void)bytes[0];
  size_t left = __symrs_bytes_left(start);
  if (size > left) (void)bytes[left];
}

// Fails if a function writes over what it reads. Call it after the accesses, so that a stray one is reported as such.
HELPER void check_apart(const char *function, const void *written, size_t written_size, const void *read,
                        size_t read_size) {
  uintptr_t to = (uintptr_t)written, from = (uintptr_t)read;
  int overlaps = (written_size > 0) & (read_size > 0) & (to < from + read_size) & (from < to + written_size);
  if (overlaps && __symrs_checks("overlap"))
    __symrs_violation("overlap", "the source and the destination of `%s` overlap", function);
}

// A number from 0 up to `limit`, which is left out, that depends on `x` and `y` in a way that symrs does not know.
// No check is verified unless it holds for them all, and no violation that depends on it is confirmed.
HELPER int unknown_below(int limit, const char *name, double x, double y) {
  double value = __symrs_approximate(name, x, y);
  __symrs_fact((value >= 0) & (value < limit));
  return value;
}

HELPER size_t length_within(const char *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

HELPER size_t length_of(const char *text) { return length_within(text, SIZE_MAX); }

// `&` and `|` in place of `&&` and `||` keep a symbolic character from forking the path.
HELPER int is_between(int c, int first, int last) { return (c >= first) & (c <= last); }
HELPER int is_space(int c) { return (c == ' ') | is_between(c, '\t', '\r'); }
HELPER int to_lower(int c) { return is_between(c, 'A', 'Z') ? c + ('a' - 'A') : c; }

HELPER void print(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  __symrs_vprint(format, arguments);
  va_end(arguments);
}

// The first `length` characters, terminated, in a new heap block.
HELPER char *duplicate(const char *text, size_t length) {
  char *copy = __builtin_malloc(length + 1);
  if (!copy) return NULL;
  copy[length] = 0;
  return __builtin_memcpy(copy, text, length);
}

// What _FORTIFY_SOURCE checks. `room` is the compiler's knowledge of the buffer, or SIZE_MAX.
HELPER void check_room(const char *function, size_t size, size_t room) {
  if (size > room)
    __symrs_violation("out-of-bounds", "`%s` is told to use %zu bytes of a buffer of %zu", function, size, room);
}

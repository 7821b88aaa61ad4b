// What the strtol and strtod families share with sscanf.
#include "internal.h"

enum { NO_DIGIT = 36 };

HELPER int digit_value(int c) {
  int lower = to_lower(c);
  return is_between(c, '0', '9') ? c - '0' : is_between(lower, 'a', 'z') ? lower - 'a' + 10 : NO_DIGIT;
}

HELPER const char *after_space(const char *text) {
  while (is_space(*text)) text++;
  return text;
}

// With `knows_binary`, as in C23, a number may start with `0b`.
unsigned long __symrs_parse_integer(const char *text, char **end, int base, int is_signed, int knows_binary);
// `size` is that of the floating type, and sets the range.
double __symrs_parse_real(const char *text, char **end, size_t size);

// From text to numbers: the strtol and strtod families.
#include "internal.h"

enum { NO_DIGIT = 36, LARGEST_EXPONENT = 5000 };

static int digit_value(int c) {
  int lower = to_lower(c);
  return is_between(c, '0', '9') ? c - '0' : is_between(lower, 'a', 'z') ? lower - 'a' + 10 : NO_DIGIT;
}

static const char *after_space(const char *text) {
  while (is_space(*text)) text++;
  return text;
}

static const char *after_sign(const char *text) { return *text == '-' || *text == '+' ? text + 1 : text; }

// Ignores case.
static int starts_with(const char *text, const char *word) {
  for (; *word; text++, word++)
    if (to_lower(*text) != *word) return 0;
  return 1;
}

static int has_prefix(const char *text, const char *prefix, int base) {
  return starts_with(text, prefix) && digit_value(text[2]) < base;
}

static unsigned long parse_integer(const char *text, char **end, int base, int is_signed, int knows_binary) {
  if (base < 0 || base == 1 || base > 36) return __symrs_errno = EINVAL, 0;
  const char *sign = after_space(text), *digits = after_sign(sign);
  if ((base == 0 || base == 16) && has_prefix(digits, "0x", 16)) base = 16, digits += 2;
  if ((base == 0 || base == 2) && knows_binary && has_prefix(digits, "0b", 2)) base = 2, digits += 2;
  if (base == 0) base = *digits == '0' ? 8 : 10;

  unsigned long limit = is_signed ? (unsigned long)INT64_MAX + (*sign == '-') : UINT64_MAX, value = 0;
  const char *next = digits;
  int overflows = 0;
  for (int digit; (digit = digit_value(*next)) < base; next++) {
    // Twelve digits fit in any base, which spares the solver a division.
    if (next - digits >= 12) overflows |= value > (limit - digit) / base;
    value = value * base + digit;
  }
  if (end) *end = (char *)(next == digits ? text : next);
  if (overflows) return __symrs_errno = ERANGE, limit;
  return *sign == '-' ? -value : value;
}

#define INTEGER(name, is_signed)                                                                                   \
  long name(const char *text, char **end, int base) { return parse_integer(text, end, base, is_signed, 0); }       \
  long __isoc23_##name(const char *text, char **end, int base) { return parse_integer(text, end, base, is_signed, 1); }

INTEGER(strtol, 1)
INTEGER(strtoll, 1)
INTEGER(strtoimax, 1)
INTEGER(strtoul, 0)
INTEGER(strtoull, 0)
INTEGER(strtoumax, 0)

int atoi(const char *text) { return parse_integer(text, NULL, 10, 1, 0); }
long atol(const char *text) { return parse_integer(text, NULL, 10, 1, 0); }
long long atoll(const char *text) { return parse_integer(text, NULL, 10, 1, 0); }

// Applies the exponent, if there is one, and moves past it.
static double scaled(double value, const char **text, char letter, double radix) {
  if (to_lower(**text) != letter || digit_value(*after_sign(*text + 1)) >= 10) return value;
  if ((*text)[1] == '-') radix = 1 / radix;
  int exponent = 0;
  for (*text = after_sign(*text + 1); digit_value(**text) < 10; ++*text)
    if ((exponent = 10 * exponent + digit_value(**text)) > LARGEST_EXPONENT)
      __symrs_unsupported("a number is read whose exponent is beyond %d", LARGEST_EXPONENT);
  for (exponent = __symrs_split(exponent); exponent; exponent /= 2, radix *= radix)
    if (exponent % 2) value *= radix;
  return value;
}

// Leaves `*text` alone unless there is a number.
static double parse_magnitude(const char **text) {
  const char *next = *text;
  if (starts_with(next, "nan")) __symrs_unsupported("a NaN is read from text, and symrs has only real numbers");
  if (starts_with(next, "inf")) return *text += starts_with(next, "infinity") ? 8 : 3, __builtin_inf();
  int base = has_prefix(next, "0x", 16) || (starts_with(next, "0x.") && digit_value(next[3]) < 16) ? 16 : 10;
  if (base == 16) next += 2;
  if (digit_value(next[*next == '.']) >= base) return 0;

  double value = 0, place = 1;
  for (; digit_value(*next) < base; next++) value = value * base + digit_value(*next);
  if (*next == '.')
    for (next++; digit_value(*next) < base; next++) value += digit_value(*next) * (place /= base);
  *text = next;
  return base == 16 ? scaled(value, text, 'p', 2) : scaled(value, text, 'e', 10);
}

static double parse_real(const char *text, char **end) {
  const char *sign = after_space(text), *digits = after_sign(sign), *next = digits;
  double value = parse_magnitude(&next);
  if (end) *end = (char *)(next == digits ? text : next);
  return *sign == '-' ? -value : value;
}

double strtod(const char *text, char **end) { return parse_real(text, end); }
float strtof(const char *text, char **end) { return parse_real(text, end); }
long double strtold(const char *text, char **end) { return parse_real(text, end); }
double atof(const char *text) { return parse_real(text, NULL); }

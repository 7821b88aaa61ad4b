// From text to numbers: the strtol and strtod families.
#include "parse.h"

enum { LARGEST_EXPONENT = 5000 };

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

unsigned long __symrs_parse_integer(const char *text, char **end, int base, int is_signed, int knows_binary) {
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

#define INTEGER_FROM(name, is_signed, knows_binary)                        \
  long name(const char *text, char **end, int base) {                      \
    return __symrs_parse_integer(text, end, base, is_signed, knows_binary); \
  }
#define INTEGER(name, is_signed) INTEGER_FROM(name, is_signed, 0) INTEGER_FROM(__isoc23_##name, is_signed, 1)

INTEGER(strtol, 1)
INTEGER(strtoll, 1)
INTEGER(strtoimax, 1)
INTEGER(strtoul, 0)
INTEGER(strtoull, 0)
INTEGER(strtoumax, 0)

int atoi(const char *text) { return __symrs_parse_integer(text, NULL, 10, 1, 0); }
long atol(const char *text) { return __symrs_parse_integer(text, NULL, 10, 1, 0); }
long long atoll(const char *text) { return __symrs_parse_integer(text, NULL, 10, 1, 0); }

static double times_power(double value, double radix, int exponent) {
  for (; exponent; exponent /= 2, radix *= radix)
    if (exponent % 2) value *= radix;
  return value;
}

// Applies the exponent, if there is one, and moves past it.
static double scaled(double value, const char **text, char letter, double radix) {
  if (to_lower(**text) != letter || digit_value(*after_sign(*text + 1)) >= 10) return value;
  if ((*text)[1] == '-') radix = 1 / radix;
  int exponent = 0;
  for (*text = after_sign(*text + 1); digit_value(**text) < 10; ++*text)
    if ((exponent = 10 * exponent + digit_value(**text)) > LARGEST_EXPONENT)
      __symrs_unsupported("a number is read whose exponent is beyond %d", LARGEST_EXPONENT);
  return times_power(value, radix, __symrs_split(exponent));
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

static double power_of_two(int n) { return n < 0 ? times_power(1, 0.5, -n) : times_power(1, 2, n); }

// A number keeps its exact value, unless the type rounds it to infinity or to zero.
static double within_range(double value, size_t size) {
  const int is_float = size == sizeof(float), is_double = size == sizeof(double);
  const int digits = is_float ? __FLT_MANT_DIG__ : is_double ? __DBL_MANT_DIG__ : __LDBL_MANT_DIG__;
  const int top = is_float ? __FLT_MAX_EXP__ : is_double ? __DBL_MAX_EXP__ : __LDBL_MAX_EXP__;
  // Most numbers fit every type, and need no long limits.
  if ((value == 0) | ((value >= 0x1p-100) & (value <= 0x1p100)) || value == __builtin_inf()) return value;
  if (value >= power_of_two(top) - power_of_two(top - digits - 1)) return __symrs_errno = ERANGE, __builtin_inf();
  if (value >= power_of_two(2 - top) - power_of_two(1 - top - digits)) return value;
  // Below the normal numbers it is an error to lose anything.
  double steps = value / power_of_two(3 - top - digits);
  if (steps != __symrs_floor(steps)) __symrs_errno = ERANGE;
  return steps > 0.5 ? value : 0;
}

double __symrs_parse_real(const char *text, char **end, size_t size) {
  const char *sign = after_space(text), *digits = after_sign(sign), *next = digits;
  double value = within_range(parse_magnitude(&next), size);
  if (end) *end = (char *)(next == digits ? text : next);
  return next != digits && *sign == '-' ? -value : value;
}

double strtod(const char *text, char **end) { return __symrs_parse_real(text, end, sizeof(double)); }
float strtof(const char *text, char **end) { return __symrs_parse_real(text, end, sizeof(float)); }
long double strtold(const char *text, char **end) { return __symrs_parse_real(text, end, sizeof(long double)); }
double atof(const char *text) { return __symrs_parse_real(text, NULL, sizeof(double)); }

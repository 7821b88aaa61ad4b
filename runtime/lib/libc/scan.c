// sscanf and vsscanf. Like glibc, a conversion takes every character that could belong to a number, and then reads
// what it can of them: `%f` finds 1 in "1e+", and moves past all three.
#include "parse.h"

enum { EOF = -1 };

// glibc has a function of its own for each of these. In the first, `%as` allocates a string.
enum dialect { GNU_89, C_99, C_23 };

// A directive fails if the text does not match it, or has run out.
enum outcome { MATCHED, MISMATCHED, EXHAUSTED };

struct scanner {
  const char *text, *next, *format;
  size_t text_size, format_size;
  enum dialect dialect;
  va_list *arguments;
  int assigned;
};

struct conversion {
  int is_skipped, allocates;
  // How many more characters it may take.
  size_t room;
  // From -2 for `hh` to 2 for `ll`.
  int length;
  char letter;
  // What stands between the brackets of `%[`.
  const char *set, *set_end;
};

// Reads what follows a `%`, and returns the rest of the format.
static const char *read_conversion(const char *format, enum dialect dialect, struct conversion *conversion) {
  *conversion = (struct conversion){0};
  for (; *format == '*' || *format == '\''; format++) conversion->is_skipped |= *format == '*';
  for (; digit_value(*format) < 10; format++)
    if (conversion->room <= __INT_MAX__) conversion->room = 10 * conversion->room + digit_value(*format);
  if (*format == 'm' || (dialect == GNU_89 && *format == 'a' && (format[1] == 's' || format[1] == '[')))
    conversion->allocates = 1, format++;
  switch (*format++) {
    case 'h': conversion->length = *format == 'h' ? (format++, -2) : -1; break;
    case 'l': conversion->length = *format == 'l' ? (format++, 2) : 1; break;
    case 'j': case 'z': case 't': conversion->length = 1; break;
    case 'L': case 'q': conversion->length = 2; break;
    default: format--;
  }
  conversion->letter = *format++;
  if (!conversion->letter) __symrs_unsupported("the format of `sscanf` ends within a conversion");
  if (!conversion->room) conversion->room = conversion->letter == 'c' ? 1 : SIZE_MAX;
  if (conversion->letter != '[') return format;
  conversion->set = format;
  format += *format == '^';
  format += *format == ']';
  for (; *format != ']'; format++)
    if (!*format) __symrs_unsupported("the format of `sscanf` has a `%%[` that is never closed");
  conversion->set_end = format;
  return format + 1;
}

static int is_in_set(const struct conversion *conversion, unsigned char c) {
  const int is_inverted = *conversion->set == '^';
  const unsigned char *first = (const unsigned char *)conversion->set + is_inverted;
  const unsigned char *end = (const unsigned char *)conversion->set_end;
  int is_listed = 0;
  for (const unsigned char *at = first; at < end; at++) {
    const int is_range = *at == '-' && at > first && at + 1 < end && at[-1] <= at[1];
    is_listed |= is_range ? is_between(c, at[-1], at[1]) : c == *at;
  }
  return is_listed != is_inverted;
}

// The next character, or 0 where the field ends.
static int peek(const struct scanner *scanner, const struct conversion *conversion) {
  return conversion->room ? (unsigned char)*scanner->next : 0;
}

static int take_if(struct scanner *scanner, struct conversion *conversion, int is_wanted) {
  if (!is_wanted) return 0;
  scanner->next++, conversion->room--;
  return 1;
}

// Ignores case.
static int take(struct scanner *scanner, struct conversion *conversion, char wanted) {
  return take_if(scanner, conversion, to_lower(peek(scanner, conversion)) == wanted);
}

static int take_word(struct scanner *scanner, struct conversion *conversion, const char *word) {
  while (*word && take(scanner, conversion, *word)) word++;
  return !*word;
}

static void take_sign(struct scanner *scanner, struct conversion *conversion) {
  if (!take(scanner, conversion, '-')) take(scanner, conversion, '+');
}

// Says whether there were any.
static int take_digits(struct scanner *scanner, struct conversion *conversion, int base) {
  const char *start = scanner->next;
  while (take_if(scanner, conversion, digit_value(peek(scanner, conversion)) < base)) continue;
  return scanner->next != start;
}

// What was taken since `start`, as a string of its own. The caller releases it.
static char *field_from(const struct scanner *scanner, const char *start) {
  const size_t length = scanner->next - start;
  char *field = __builtin_memcpy(__symrs_allocate_managed(length + 1), start, length);
  field[length] = 0;
  return field;
}

static void store(struct scanner *scanner, void *place, const void *value, size_t size) {
  __builtin_memmove(place, value, size);
  check_apart("sscanf", place, size, scanner->text, scanner->text_size);
  check_apart("sscanf", place, size, scanner->format, scanner->format_size);
}

static void assign(struct scanner *scanner, const struct conversion *conversion, const void *value, size_t size) {
  if (conversion->is_skipped) return;
  store(scanner, va_arg(*scanner->arguments, void *), value, size);
  scanner->assigned += conversion->letter != 'n';
}

// A number that does not fit its type loses its high bits, as in glibc.
static enum outcome assign_integer(struct scanner *scanner, const struct conversion *conversion, long value) {
  const int length = conversion->letter == 'p' ? 1 : conversion->length;
  assign(scanner, conversion, &value, length > 0 ? sizeof(long) : sizeof(int) >> -length);
  return MATCHED;
}

// A base of 0 is left to the prefix.
static enum outcome scan_integer(struct scanner *scanner, struct conversion *conversion, int base, int is_signed) {
  const char *start = scanner->next;
  if (conversion->letter == 'p' && peek(scanner, conversion) == '(')
    return take_word(scanner, conversion, "(nil)") ? assign_integer(scanner, conversion, 0) : MISMATCHED;
  take_sign(scanner, conversion);
  const int has_zero = take(scanner, conversion, '0'), knows_binary = scanner->dialect == C_23;
  if (has_zero && (base == 0 || base == 16) && take(scanner, conversion, 'x')) base = 16;
  else if (has_zero && (base == 0 || base == 2) && knows_binary && take(scanner, conversion, 'b')) base = 2;
  else if (base == 0) base = has_zero ? 8 : 10;
  if (!take_digits(scanner, conversion, base) && !has_zero) return MISMATCHED;
  char *field = field_from(scanner, start);
  const long value = __symrs_parse_integer(field, NULL, base, is_signed, knows_binary);
  __symrs_release_managed(field);
  return assign_integer(scanner, conversion, value);
}

// Says whether what it takes starts with a number.
static int take_real(struct scanner *scanner, struct conversion *conversion) {
  take_sign(scanner, conversion);
  if (take(scanner, conversion, 'n')) return take_word(scanner, conversion, "an");
  if (take(scanner, conversion, 'i'))
    return take_word(scanner, conversion, "nf") &&
           (!take(scanner, conversion, 'i') || take_word(scanner, conversion, "nity"));
  const int has_zero = take(scanner, conversion, '0');
  const int base = has_zero && conversion->room > 1 && take(scanner, conversion, 'x') ? 16 : 10;
  int has_digits = take_digits(scanner, conversion, base) || (has_zero && base == 10);
  const int has_point = take(scanner, conversion, '.');
  if (has_point) has_digits |= take_digits(scanner, conversion, base);
  if (!has_digits) return base == 16 && has_point;
  if (take(scanner, conversion, base == 16 ? 'p' : 'e')) {
    take_sign(scanner, conversion);
    take_digits(scanner, conversion, 10);
  }
  return 1;
}

static enum outcome scan_real(struct scanner *scanner, struct conversion *conversion) {
  const char *start = scanner->next;
  if (!take_real(scanner, conversion)) return MISMATCHED;
  const int length = conversion->length;
  const size_t size = length == 2 ? sizeof(long double) : length == 1 ? sizeof(double) : sizeof(float);
  char *field = field_from(scanner, start);
  const double medium = __symrs_parse_real(field, NULL, size);
  __symrs_release_managed(field);
  const float small = medium;
  const long double large = medium;
  const void *value = length == 2 ? (const void *)&large : length == 1 ? (const void *)&medium : &small;
  assign(scanner, conversion, value, size);
  return MATCHED;
}

static int belongs_to_text(const struct conversion *conversion, int c) {
  return (c != 0) & (conversion->letter == '[' ? is_in_set(conversion, c) : conversion->letter == 'c' || !is_space(c));
}

static enum outcome scan_text(struct scanner *scanner, struct conversion *conversion) {
  if (conversion->length > 0) __symrs_unsupported("`sscanf` reads wide characters, which are not modelled");
  const char *start = scanner->next;
  while (take_if(scanner, conversion, belongs_to_text(conversion, peek(scanner, conversion)))) continue;
  if (scanner->next == start) return MISMATCHED;
  if (conversion->is_skipped) return MATCHED;
  const size_t size = scanner->next - start + (conversion->letter != 'c');
  char *place = conversion->allocates ? __builtin_malloc(size) : NULL;
  if (conversion->allocates && !place) return EXHAUSTED;
  char *field = field_from(scanner, start);
  if (place) {
    __builtin_memcpy(place, field, size);
    assign(scanner, conversion, &place, sizeof place);
  } else {
    assign(scanner, conversion, field, size);
  }
  __symrs_release_managed(field);
  return MATCHED;
}

static enum outcome match(struct scanner *scanner, char wanted) {
  return !*scanner->next ? EXHAUSTED : *scanner->next++ == wanted ? MATCHED : MISMATCHED;
}

static enum outcome convert(struct scanner *scanner, struct conversion *conversion) {
  const char letter = conversion->letter;
  if (letter == 'n') return assign_integer(scanner, conversion, scanner->next - scanner->text);
  if (letter != 'c' && letter != '[') scanner->next = after_space(scanner->next);
  if (!*scanner->next) return EXHAUSTED;
  switch (letter) {
    case '%': return match(scanner, '%');
    case 'd': return scan_integer(scanner, conversion, 10, 1);
    case 'i': return scan_integer(scanner, conversion, 0, 1);
    case 'u': return scan_integer(scanner, conversion, 10, 0);
    case 'o': return scan_integer(scanner, conversion, 8, 0);
    case 'x': case 'X': case 'p': return scan_integer(scanner, conversion, 16, 0);
    case 'a': case 'e': case 'f': case 'g':
    case 'A': case 'E': case 'F': case 'G': return scan_real(scanner, conversion);
    case 'c': case 's': case '[': return scan_text(scanner, conversion);
  }
  if (letter == 'b' && scanner->dialect == C_23) return scan_integer(scanner, conversion, 2, 0);
  __symrs_unsupported("the conversion `%%%c` of `sscanf` is not modelled", letter);
}

static int scan(enum dialect dialect, const char *text, const char *format, va_list arguments) {
  va_list rest;
  va_copy(rest, arguments);
  // glibc measures the text first, so it needs its terminator however little of it is read.
  struct scanner scanner = {text, text, format, length_of(text) + 1, length_of(format) + 1, dialect, &rest, 0};
  enum outcome outcome = MATCHED;
  while (*format && outcome == MATCHED) {
    const char directive = *format++;
    if (is_space(directive)) {
      scanner.next = after_space(scanner.next);
    } else if (directive != '%') {
      outcome = match(&scanner, directive);
    } else {
      struct conversion conversion;
      format = read_conversion(format, dialect, &conversion);
      outcome = convert(&scanner, &conversion);
      // glibc nulls the pointer for a string that it could not read.
      const int nulls = outcome != MATCHED && conversion.allocates && !conversion.is_skipped;
      if (nulls) *va_arg(rest, char **) = NULL;
    }
  }
  va_end(rest);
  return outcome == EXHAUSTED && scanner.assigned == 0 ? EOF : scanner.assigned;
}

#define SCANNER(prefix, dialect)                                                \
  int prefix##vsscanf(const char *text, const char *format, va_list arguments) { \
    return scan(dialect, text, format, arguments);                              \
  }                                                                             \
  int prefix##sscanf(const char *text, const char *format, ...) {               \
    va_list arguments;                                                          \
    va_start(arguments, format);                                                \
    const int assigned = scan(dialect, text, format, arguments);                \
    va_end(arguments);                                                          \
    return assigned;                                                            \
  }

SCANNER(, GNU_89)
SCANNER(__isoc99_, C_99)
SCANNER(__isoc23_, C_23)

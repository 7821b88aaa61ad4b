// ---- The driver API, natively. This part includes no header, so the driver's own come first.

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"

int dprintf(int, const char *, ...);
__attribute__((noreturn)) void exit(int);
__attribute__((noreturn)) void _Exit(int);
int vdprintf(int, const char *, __builtin_va_list);

static int symrs_test_tolerated;
static long double symrs_test_sides[2];
static int symrs_test_has_sides;
// A bit for each pushed assumption, set if it is false. While any is, no assertion can fail.
static unsigned long long symrs_test_excuses;

static long double symrs_test_size(long double _Complex x) {
  return __builtin_fabsl(__real__ x) + __builtin_fabsl(__imag__ x);
}

// left - right, or 0 if they differ by no more than rounding. `least` is the smallest scale to assume.
static long double symrs_test_difference(long double _Complex left, long double _Complex right, int is_float, int least) {
  symrs_test_sides[0] = __real__ left, symrs_test_sides[1] = __real__ right, symrs_test_has_sides = 1;
  if (left == right) return 0;
  long double gap = symrs_test_size(left - right), scale = symrs_test_size(left) + symrs_test_size(right) + least;
  if (__builtin_isfinite(gap) && gap <= scale * (is_float ? SYMRS_FLOAT_TOLERANCE : SYMRS_TOLERANCE)) {
    symrs_test_tolerated++;
    return 0;
  }
  return __real__ left == __real__ right ? gap : __real__ left - __real__ right;
}

#define SYMRS_IF_REAL(subject, then, otherwise)                                                        \
  _Generic((subject), float: then, double: then, long double: then, float _Complex: then, \
           double _Complex: then, long double _Complex: then, default: otherwise)
#define SYMRS_IS_FLOAT(x) _Generic((x), float: 1, float _Complex: 1, default: 0)
// `left op right`, exactly for integers and pointers. Only an equation may be off by an absolute amount.
#define SYMRS_COMPARE(left, op, right)                                                                     \
  __builtin_choose_expr(SYMRS_IF_REAL(1 ? (left) : (right), 1, 0),                                         \
                        symrs_test_difference(SYMRS_IF_REAL(1 ? (left) : (right), (left), 0),              \
                                              SYMRS_IF_REAL(1 ? (left) : (right), (right), 0),             \
                                              SYMRS_IS_FLOAT(left) || SYMRS_IS_FLOAT(right), #op[0] == '=') op 0, \
                        (left) op (right))

__attribute__((noreturn)) static void symrs_test_fail(const char *file, int line, const char *what, const char *format, ...) {
  __builtin_va_list arguments;
  __builtin_va_start(arguments, format);
  dprintf(2, "%s:%d: failed: %s%s", file, line, what, *format ? ": " : "");
  vdprintf(2, format, arguments);
  __builtin_va_end(arguments);
  dprintf(2, "\n");
  if (symrs_test_has_sides)
    dprintf(2, "the last reals compared: %.17Lg and %.17Lg\n", symrs_test_sides[0], symrs_test_sides[1]);
  __builtin_abort();
}

__attribute__((noreturn)) static void symrs_test_skip(const char *reason) {
  dprintf(2, "skipped: %s\n", reason);
  exit(77);
}

__attribute__((destructor)) static void symrs_test_finish(void) {
  if (symrs_test_tolerated) dprintf(2, "note: %d comparisons needed SYMRS_TOLERANCE\n", symrs_test_tolerated);
}

// A corrected program may ask for more choices and values than were recorded. It gets zeros.
static int symrs_test_choose(int count) {
  static const long long *next = symrs_test_choices;
  if (count <= 0) symrs_test_skip("a choice has no alternatives");
  long long choice = *next < 0 ? 0 : *next++;
  return choice < count ? (int)choice : 0;
}

static void symrs_test_store(unsigned char *place, __SIZE_TYPE__ size, const struct symrs_test_scalar *scalar) {
  if (scalar->bit_offset + scalar->bits > 8 * size) return;
  if (scalar->type == 'r') {
    union { float f; double d; long double l; } real = {.l = scalar->value};
    if (scalar->bits == 32) real.f = (float)scalar->value;
    if (scalar->bits == 64) real.d = (double)scalar->value;
    __builtin_memcpy(place + scalar->bit_offset / 8, &real, scalar->bits / 8);
    return;
  }
  unsigned long long pattern = scalar->value < 0 ? 0 - (unsigned long long)-scalar->value : (unsigned long long)scalar->value;
  for (unsigned long bit = 0, to = scalar->bit_offset; bit < scalar->bits; bit++, to++)
    place[to / 8] |= (unsigned char)((bit < 64 ? (int)(pattern >> bit & 1) : scalar->value < 0) << to % 8);
}

static void symrs_test_havoc(const volatile void *place, __SIZE_TYPE__ size) {
  static unsigned long call;
  static const struct symrs_test_scalar *next = symrs_test_scalars;
  if (size) __builtin_memset((void *)place, 0, size);
  for (call++; next->call == call; next++) symrs_test_store((unsigned char *)place, size, next);
}

static long double symrs_test_look_up(const char *name, int count, const long double *arguments) {
  for (const struct symrs_test_entry *entry = symrs_test_functions; entry->name; entry++) {
    int matches = __builtin_strcmp(entry->name, name) == 0;
    for (int i = 0; matches && i < count; i++) matches = symrs_test_difference(entry->arguments[i], arguments[i], 0, 1) == 0;
    if (matches) return entry->value;
  }
  return 0;
}

// Compares memory as reals of the shape's type. The members of a struct are unknown, so there a word that
// differs is compared as a double if it looks like one.
static int symrs_test_equals(const volatile void *left, __SIZE_TYPE__ size, const volatile void *right,
                             __SIZE_TYPE__ right_size, const volatile void *shape) {
  char type = (char)(__SIZE_TYPE__)shape;
  __SIZE_TYPE__ width = type == 'f' ? sizeof(float) : type == 'l' ? sizeof(long double) : sizeof(double);
  for (__SIZE_TYPE__ at = 0; size == right_size && at < size; at += width) {
    union { float f; double d; long double l; } a = {.l = 0}, b = {.l = 0};
    __SIZE_TYPE__ length = size - at < width ? size - at : width;
    __builtin_memcpy(&a, (const char *)left + at, length);
    __builtin_memcpy(&b, (const char *)right + at, length);
    if (type == 'i' || type == 's') {
      if (__builtin_memcmp(&a, &b, length) == 0) continue;
      if (type == 'i' || length < width) return 0;
      if ((a.d != 0 && __builtin_fabs(a.d) < 1e-30) || (b.d != 0 && __builtin_fabs(b.d) < 1e-30)) return 0;
    }
    long double x = type == 'f' ? a.f : type == 'l' ? a.l : a.d, y = type == 'f' ? b.f : type == 'l' ? b.l : b.d;
    if (symrs_test_difference(x, y, type == 'f', 1) != 0) return 0;
  }
  return size == right_size;
}

#define SYMRS_H
#define SYMRS_INTRINSICS_H
#define __SYMRS_IS_ARRAY(type) (!__builtin_types_compatible_p(type, __typeof__(((void)0, *(type *)1))))
#define __SYMRS_ELEMENT(type) __typeof__(*__builtin_choose_expr(__SYMRS_IS_ARRAY(type), *(type *)1, (type *)1))
#define __SYMRS_EXTENT(x) __builtin_choose_expr(__SYMRS_IS_ARRAY(__typeof__(x)), sizeof(__typeof__(x)), sizeof(*(x)))
#define __SYMRS_EXTENT_BESIDE(x, other)                                                                          \
  (!__SYMRS_IS_ARRAY(__typeof__(x)) && __SYMRS_IS_ARRAY(__typeof__(other)) ? __SYMRS_EXTENT(other) : __SYMRS_EXTENT(x))
#define __SYMRS_LETTER(x)                                                                                        \
  _Generic((x), float: 'f', float _Complex: 'f', double: 'd', double _Complex: 'd', long double: 'l',            \
           long double _Complex: 'l', default: __builtin_classify_type(x) == 12 ? 's' : 'i')
// Here a shape holds the size of the elements, and in its last byte a letter for their type.
#define __SYMRS_SHAPE(lvalue)                                                                                    \
  __extension__({                                                                                                \
    typedef __typeof__(lvalue) symrs_level0;                                                                     \
    typedef __SYMRS_ELEMENT(symrs_level0) symrs_level1;                                                          \
    typedef __SYMRS_ELEMENT(symrs_level1) symrs_level2;                                                          \
    typedef __SYMRS_ELEMENT(symrs_level2) symrs_level3;                                                          \
    typedef __SYMRS_ELEMENT(symrs_level3) symrs_level4;                                                          \
    (const volatile void *)(sizeof(symrs_level4) << 8 | __SYMRS_LETTER(*(symrs_level4 *)1));                     \
  })

#define __symrs_holds(...) (symrs_test_has_sides = 0, (__VA_ARGS__) || symrs_test_excuses)
#define __symrs_fail(...) symrs_test_fail(__FILE__, __LINE__, __VA_ARGS__)
#define __symrs_violation __symrs_fail
#define __symrs_unsupported(...) symrs_test_skip("the driver reached something that symrs does not model")
#define __symrs_exit(check_leaks) ((check_leaks) ? exit(0) : _Exit(0))
#define __symrs_prune() symrs_test_skip("an assumption is false")
#define __symrs_checks(kind) (!__builtin_strstr(symrs_test_unchecked, kind))
#define __symrs_assume(...) ((__VA_ARGS__) ? (void)0 : __symrs_prune())
#define __symrs_assume_push(...) ((void)(symrs_test_excuses = symrs_test_excuses << 1 | !(__VA_ARGS__)))
#define __symrs_assume_pop() ((void)(symrs_test_excuses >>= 1))
#define __symrs_fact(...) ((void)0)
#define __symrs_choose symrs_test_choose
#define __symrs_choose_for_entry(count, position, entries) ((void)(position), symrs_test_choose(count))
#define __symrs_split(...) ((long)(__VA_ARGS__))
#define __symrs_is_concrete(...) 1
#define __symrs_is_concrete_real(...) 1
#define __symrs_havoc(place, size, shape, name) symrs_test_havoc(place, size)
#define __symrs_equals symrs_test_equals
#define __symrs_select(condition, if_true, if_false) ((condition) ? (if_true) : (if_false))

#ifndef symrs_input
#define symrs_input
#endif
#define symrs_output
#define symrs_abstract
#define symrs_assume(...) __symrs_assume(__VA_ARGS__)
#define symrs_assert(condition, ...) (__symrs_holds(condition) ? (void)0 : __symrs_fail(#condition, "" __VA_ARGS__))
#define symrs_choose_int(count) symrs_test_choose(count)
#define symrs_havoc(place) symrs_test_havoc(place, __SYMRS_EXTENT(place))
#define symrs_equals(left, right) \
  symrs_test_equals(left, __SYMRS_EXTENT_BESIDE(left, right), right, __SYMRS_EXTENT_BESIDE(right, left), __SYMRS_SHAPE(*(left)))
#ifndef SYMRS_NO_DOLLARS
#define $input symrs_input
#define $output
#define $abstract
#define $assume symrs_assume
#define $assert symrs_assert
#define $choose_int symrs_choose_int
#define $havoc symrs_havoc
#define $equals symrs_equals
#endif

#pragma GCC diagnostic pop

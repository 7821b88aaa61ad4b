// Prints what the functions on text and integers return. tests/suite/library.rs compares that with the host's libc.
#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

static const char *words[] = {"", "a", "ab", "aB,", "b,,ab", "abab", "\xe9z"};

static int sign(int x) { return (x > 0) - (x < 0); }
static long place(const void *found, const char *start) { return found ? (const char *)found - start : -1; }

static void show(const char *buffer, const void *result) {
  printf(" %ld:", place(result, buffer));
  for (int i = 0; i < 12; i++) putchar(buffer[i] == 0 ? '.' : buffer[i] < 0 ? '?' : buffer[i]);
}

static void pairs(const char *a, const char *b) {
  size_t n = strlen(b), shared = strnlen(a, n);
  printf("%d %d %d %d %d %d %d", sign(strcmp(a, b)), sign(strcoll(a, b)), sign(strncmp(a, b, 2)), sign(strcasecmp(a, b)),
         sign(strncasecmp(a, b, 2)), sign(memcmp(a, b, shared)), !bcmp(a, b, shared));
  printf(" %zu %zu %zu", shared, strspn(a, b), strcspn(a, b));
  const void *found[] = {strchr(a, *b),  strrchr(a, *b),  strchrnul(a, *b),      index(a, *b),          rindex(a, *b),
                         strstr(a, b),   strcasestr(a, b), memchr(a, *b, shared), memrchr(a, *b, shared), strpbrk(a, b)};
  for (int i = 0; i < COUNT(found); i++) printf(" %ld", place(found[i], a));

  char buffer[12], *rest = buffer;
#define WRITTEN(call) (memset(buffer, '#', sizeof buffer), strcpy(buffer, a), show(buffer, call))
  WRITTEN(stpcpy(buffer, b)), WRITTEN(strncpy(buffer, b, 3)), WRITTEN(stpncpy(buffer, b, 3));
  WRITTEN(strcat(buffer, b)), WRITTEN(strncat(buffer, b, 2)), WRITTEN(mempcpy(buffer, b, n));
  WRITTEN(memccpy(buffer, b, 'b', n)), WRITTEN(buffer + strxfrm(buffer, b, sizeof buffer));
  WRITTEN(buffer + snprintf(buffer, 4, "%s%d", b, 7)), WRITTEN(buffer + sprintf(buffer, "%3s|%x", b, 255));
  WRITTEN(strsep(&rest, b)), show(buffer, rest);
  WRITTEN(strtok(buffer, b)), show(buffer, strtok(NULL, b));
  WRITTEN(strtok_r(buffer, b, &rest)), show(buffer, strtok_r(NULL, b, &rest));

  char *whole = strdup(a), *part = strndup(a, n), *both;
  printf(" %d", asprintf(&both, "%s+%s", whole, part));
  printf(" %zu\n", strlen(both));
  free(whole), free(part), free(both);
}

static void characters(int c) {
  int (*const functions[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,  islower,
                                   isprint, ispunct, isspace, isupper, isxdigit, isascii};
  for (int i = 0; i < COUNT(functions); i++) fputc('0' + !!functions[i](c), stdout);
  printf(" %d %d %x %d %d\n", (tolower)(c), (toupper)(c), (*__ctype_b_loc())[c], (*__ctype_tolower_loc())[c],
         (*__ctype_toupper_loc())[c]);
}

static void numbers(const char *text) {
  static const int bases[] = {0, 2, 8, 10, 16, 36};
  char *end;
  for (int i = 0; i < COUNT(bases); i++) {
    errno = 0;
    long value = strtol(text, &end, bases[i]);
    printf("%ld %ld %d ", value, end - text, errno);
    errno = 0;
    unsigned long long natural = strtoull(text, &end, bases[i]);
    printf("%llu %ld %d ", natural, end - text, errno);
  }
  double real = strtod(text, &end);
  printf("%d %ld %.17g %ld %g\n", atoi(text), atol(text), real, end - text, atof(text));
}

static int ascending(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }

static void sorting(int count) {
  int values[20];
  for (int i = 0; i < count; i++) values[i] = (7 * i * i + 3 * count) % 11;
  qsort(values, count, sizeof *values, ascending);
  for (int i = 0; i < count; i++) printf("%d ", values[i]);
  for (int i = 0; i < count; i++) values[i] = 2 * i;
  for (int key = -1; key <= 2 * count; key++)
    printf("%ld ", place(bsearch(&key, values, count, sizeof key, ascending), (char *)values));
  puts("");
}

int main(void) {
  for (int i = 0; i < COUNT(words); i++)
    for (int j = 0; j < COUNT(words); j++) pairs(words[i], words[j]);
  for (int c = -128; c < 256; c++) characters(c);
  static const char *texts[] = {"", "-", " \t+12abc", "-017", "0x", "0X1f.8p-2z", "0x.8", "0xg", "1e", "-1.5e+3", ".", ".5E-2",
                                "5.", "1e300", "Infinity", "-infinite", "9223372036854775807", "9223372036854775808",
                                "-9223372036854775808", "-9223372036854775809", "18446744073709551615",
                                "-18446744073709551616", "zzzzzzzzzzzz", "zzzzzzzzzzzzz", "0.1234567890123456789"};
  for (int i = 0; i < COUNT(texts); i++) numbers(texts[i]);
  for (int count = 0; count <= 20; count++) sorting(count);
  for (int x = -8; x <= 8; x++) {
    printf("%d %ld %lld %jd %d %d ", abs(x), labs(x), llabs(x), imaxabs(x), ffs(x), ffsl(x * (1L << 40)));
    printf("%d %d %ld %lld\n", div(x, 3).quot, div(x, 3).rem, ldiv(x, -3).quot, lldiv(x, -3).rem);
  }
  static const int errors[] = {0, EPERM, ENOENT, EIO, ENOMEM, EACCES, EINVAL, EDOM, ERANGE, EOVERFLOW};
  for (int i = 0; i < COUNT(errors); i++) fputs(strerror(errors[i]), stdout), putc_unlocked('\n', stdout);
  printf("%zu\n", fwrite("abcdef", 2, 2, stdout));
  void *block;
  printf("%d %d\n", posix_memalign(&block, 4, 8), posix_memalign(&block, 24, 8));
  return fflush(stdout);
}

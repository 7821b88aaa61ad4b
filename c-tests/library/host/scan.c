// Prints what sscanf makes of each text under each format. tests/suite/library.rs compares that with the host's libc.
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

static int scan_list(const char *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int assigned = vsscanf(text, format, arguments);
  va_end(arguments);
  return assigned;
}

// Shows every byte of the destination, so that a write of the wrong size is seen.
static void bytes(const char *text, const char *format) {
  unsigned long place[3] = {-2, -2, -2};
  int taken = -1;
  errno = 0;
  int assigned = scan_list(text, format, place, &taken), error = assigned > 0 ? errno : 0;
  printf("'%s' %s: %d %d %d %lx %lx %lx\n", text, format, assigned, taken, error, place[0], place[1], place[2]);
}

static void reals(const char *text) {
  float small = 7;
  double medium = 7, cut = 7;
  long double large = 7;
  int taken = -1, taken_when_cut = -1;
  errno = 0;
  printf("'%s': %d", text, sscanf(text, "%lf%n", &medium, &taken));
  printf(" %d %d %d", errno, sscanf(text, "%Lg", &large), sscanf(text, "%3le%n", &cut, &taken_when_cut));
  errno = 0;
  printf(" %d", sscanf(text, "%f", &small));
  printf(" %d %.4g %.12g %d %g %d %d\n", errno, small, medium, taken, cut, taken_when_cut, large > 1e308);
}

static void allocated(const char *text, const char *format) {
  char *word = "unset";
  int assigned = sscanf(text, format, &word);
  printf("'%s' %s: %d %.1s\n", text, format, assigned, word ? word : "null");
  if (assigned == 1) free(word);
}

int main(void) {
  static const char *texts[] = {"", " ", "-", "+ 1", " 12 34", "-017x", "089", "0x", "0xg", "-0X1fz", "(nil)", "(n", "%5",
                                " %5", "a-c]^ d", "a,7", "70000", "4294967297", "-99999999999999999999"};
  static const char *formats[] = {"%d%n", "%i%n", "%2i%n", "%1d%n", "%hhd%n", "%hu%n", "%lo%n", "%llx%n", "%zu%n", "%p%n",
                                  "%s%n", "%2s%n", "%c%n", " %3c%n", "%[a-c-]%n", "%[]^a-]%n", "%[^], ]%n", "%[c-a]%n",
                                  "%*d%d%n", "%%%d%n", "a,%d %n", "%hhn%*s%n"};
  for (int i = 0; i < COUNT(texts); i++)
    for (int j = 0; j < COUNT(formats); j++) bytes(texts[i], formats[j]);
  static const char *numbers[] = {"", "-", ".", "-.e1", "1.", ".5.5", "-0", " -2.5e+3x", "1e", "1e+", "1e-x", "1e2e3", "e5",
                                  "0x", "0x.", "0xg", "0xp1", "0x.p1", "0x1.8p-2", "-0x1p", "00x1", "in", "-inf", "infx",
                                  "infin", "Infinity", "nap", "1e39", "-1e-46", "1e309", "1e-400"};
  for (int i = 0; i < COUNT(numbers); i++) reals(numbers[i]);
  static const char *words[] = {"", " ", "ab c", "12"}, *allocating[] = {"%ms", "%2mc", "%m[a-z]"};
  for (int i = 0; i < COUNT(words); i++)
    for (int j = 0; j < COUNT(allocating); j++) allocated(words[i], allocating[j]);
}

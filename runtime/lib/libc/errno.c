// errno and its texts.
#include "internal.h"

int __symrs_errno;

int *__errno_location(void) { return &__symrs_errno; }

static const char *describe(int number) {
  switch (number) {
    case 0: return "Success";
    case 1: return "Operation not permitted";
    case 2: return "No such file or directory";
    case 5: return "Input/output error";
    case ENOMEM: return "Cannot allocate memory";
    case 13: return "Permission denied";
    case EINVAL: return "Invalid argument";
    case 33: return "Numerical argument out of domain";
    case ERANGE: return "Numerical result out of range";
    case 75: return "Value too large for defined data type";
    default: return NULL;
  }
}

char *strerror(int number) {
  const char *text = describe(number);
  if (!text) __symrs_unsupported("the text of error %d is not modelled", number);
  return (char *)text;
}

void perror(const char *prefix) {
  const char *text = describe(__symrs_errno);
  if (prefix && *prefix) print("%s: ", prefix);
  print(text ? "%s\n" : "%serror %d\n", text ? text : "", __symrs_errno);
}

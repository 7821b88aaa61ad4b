// expect: violated out-of-bounds
// message: it lacks an integer
// Measuring first and formatting afterwards needs a copy of the list.
#include <stdarg.h>
#include <stdio.h>

static void describe(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char text[vsnprintf(NULL, 0, format, arguments) + 1];
  vsnprintf(text, sizeof text, format, arguments); // here
  va_end(arguments);
}

int main(void) { describe("row %d", 42); }

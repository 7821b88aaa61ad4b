// Output to stdout and stderr, and formatting into memory. No file can be opened or read.
#include "internal.h"

// As large as glibc's. Its inline functions find no room in a zeroed one, and call __overflow.
typedef struct {
  long words[25];
  // What the program gave to `setvbuf`.
  char *buffer;
  size_t buffer_size;
} FILE;

enum { FULLY_BUFFERED, LINE_BUFFERED, UNBUFFERED, BUFSIZ = 8192 };

static FILE streams[3];
FILE *stdin = &streams[0], *stdout = &streams[1], *stderr = &streams[2];

static void check_stream(FILE *stream) {
  check_range(stream, 1);
  if (stream != &streams[1] && stream != &streams[2])
    __symrs_unsupported("a stream other than stdout and stderr is used, and files are not modelled");
  check_range(stream->buffer, stream->buffer_size);
}

// The stream keeps the buffer, whose contents C leaves indeterminate from then on.
static int set_buffer(FILE *stream, char *buffer, int mode, size_t size) {
  check_stream(stream);
  if (!is_between(mode, FULLY_BUFFERED, UNBUFFERED)) return -1;
  if (mode != UNBUFFERED && !buffer) return 0;
  stream->buffer = mode == UNBUFFERED ? NULL : buffer;
  stream->buffer_size = mode == UNBUFFERED ? 0 : size;
  check_stream(stream);
  void *unset = __symrs_allocate_managed(stream->buffer_size);
  __builtin_memcpy(stream->buffer, unset, stream->buffer_size);
  __symrs_release_managed(unset);
  return 0;
}

static int print_to(FILE *stream, const char *format, va_list arguments) {
  check_stream(stream);
  return __symrs_vprint(format, arguments);
}

static int put_character(int c, FILE *stream) {
  check_stream(stream);
  print("%c", c);
  return (unsigned char)c;
}

static int put_text(const char *text, FILE *stream) {
  check_stream(stream);
  print("%s", text);
  return 1;
}

static size_t put_block(const char *block, size_t size, size_t count, FILE *stream) {
  check_stream(stream);
  for (size_t item = 0; item < count && size; item++)
    for (size_t byte = 0; byte < size; byte++) print("%c", *block++);
  return size ? count : 0;
}

int putchar(int c) { return put_character(c, stdout); }
int putchar_unlocked(int c) { return put_character(c, stdout); }
int putc(int c, FILE *stream) { return put_character(c, stream); }
int putc_unlocked(int c, FILE *stream) { return put_character(c, stream); }
int fputc(int c, FILE *stream) { return put_character(c, stream); }
int fputc_unlocked(int c, FILE *stream) { return put_character(c, stream); }
int __overflow(FILE *stream, int c) { return put_character(c, stream); }
int fputs(const char *text, FILE *stream) { return put_text(text, stream); }
int fputs_unlocked(const char *text, FILE *stream) { return put_text(text, stream); }
int puts(const char *text) { return put_text(text, &streams[1]), print("\n"), length_of(text) + 1; }

size_t fwrite(const void *block, size_t size, size_t count, FILE *stream) {
  return put_block(block, size, count, stream);
}

size_t fwrite_unlocked(const void *block, size_t size, size_t count, FILE *stream) {
  return put_block(block, size, count, stream);
}

int fflush(FILE *stream) { return stream ? check_stream(stream), 0 : 0; }
int ferror(FILE *stream) { return check_stream(stream), 0; }
void clearerr(FILE *stream) { check_stream(stream); }
int fileno(FILE *stream) { return stream == &streams[0] ? 0 : (check_stream(stream), stream - streams); }
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) { return set_buffer(stream, buffer, mode, size); }
void setbuf(FILE *stream, char *buffer) { set_buffer(stream, buffer, buffer ? FULLY_BUFFERED : UNBUFFERED, BUFSIZ); }
void setlinebuf(FILE *stream) { check_stream(stream); }

static FILE *stream_of(int descriptor) { return &streams[descriptor == 1 || descriptor == 2 ? descriptor : 0]; }

long write(int descriptor, const void *block, size_t size) { return put_block(block, 1, size, stream_of(descriptor)); }

static int format_checked(char *buffer, size_t room, const char *format, va_list arguments) {
  int length = __symrs_vformat(buffer, SIZE_MAX, format, arguments);
  return check_room("sprintf", length + (size_t)1, room), length;
}

static int format_bounded(char *buffer, size_t size, size_t room, const char *format, va_list arguments) {
  return check_room("snprintf", size, room), __symrs_vformat(buffer, size, format, arguments);
}

static int format_new(char **result, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int length = __symrs_vformat(NULL, 0, format, again);
  va_end(again);
  char *buffer = __builtin_malloc(length + (size_t)1);
  if (!buffer) return -1;
  return __symrs_vformat(*result = buffer, SIZE_MAX, format, arguments);
}

// Defines a function that takes `...` after the format, and its twin that takes a list.
#define WITH_LIST(list_name, call, ...) \
  int list_name(__VA_ARGS__, va_list arguments) { return call; }
#define FORMATTER(name, list_name, call, ...) \
  WITH_LIST(list_name, call, __VA_ARGS__)     \
  int name(__VA_ARGS__, ...) {                \
    va_list arguments;                        \
    va_start(arguments, format);              \
    int length = call;                        \
    va_end(arguments);                        \
    return length;                            \
  }

WITH_LIST(vprintf, __symrs_vprint(format, arguments), const char *format)
FORMATTER(fprintf, vfprintf, print_to(stream, format, arguments), FILE *stream, const char *format)
FORMATTER(dprintf, vdprintf, print_to(stream_of(descriptor), format, arguments), int descriptor, const char *format)
FORMATTER(sprintf, vsprintf, __symrs_vformat(buffer, SIZE_MAX, format, arguments), char *buffer, const char *format)
FORMATTER(snprintf, vsnprintf, __symrs_vformat(buffer, size, format, arguments), char *buffer, size_t size,
          const char *format)
FORMATTER(asprintf, vasprintf, format_new(result, format, arguments), char **result, const char *format)

FORMATTER(__printf_chk, __vprintf_chk, __symrs_vprint(format, arguments), int level, const char *format)
FORMATTER(__fprintf_chk, __vfprintf_chk, print_to(stream, format, arguments), FILE *stream, int level,
          const char *format)
FORMATTER(__dprintf_chk, __vdprintf_chk, print_to(stream_of(descriptor), format, arguments), int descriptor, int level,
          const char *format)
FORMATTER(__sprintf_chk, __vsprintf_chk, format_checked(buffer, room, format, arguments), char *buffer, int level,
          size_t room, const char *format)
FORMATTER(__snprintf_chk, __vsnprintf_chk, format_bounded(buffer, size, room, format, arguments), char *buffer,
          size_t size, int level, size_t room, const char *format)
FORMATTER(__asprintf_chk, __vasprintf_chk, format_new(result, format, arguments), char **result, int level,
          const char *format)

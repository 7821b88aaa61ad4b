// The functions of <string.h> and <strings.h> that write, each with its _FORTIFY_SOURCE variant.
#include "internal.h"

// Each of these returns the end of the text that it wrote.

static char *copy(const char *function, char *to, const char *from) {
  size_t length = length_of(from);
  __builtin_memmove(to, from, length + 1);
  check_apart(function, to, length + 1, from, length + 1);
  return to + length;
}

static char *copy_padded(const char *function, char *to, const char *from, size_t size) {
  size_t length = length_within(from, size);
  __builtin_memmove(to, from, length);
  __builtin_memset(to + length, 0, size - length);
  check_apart(function, to, size, from, length + (length < size));
  return to + length;
}

// The destination is the whole of the resulting string.
static char *append(const char *function, char *to, const char *from, size_t limit) {
  size_t length = length_within(from, limit), kept = length_of(to);
  __builtin_memmove(to + kept, from, length);
  to[kept + length] = 0;
  check_apart(function, to, kept + length + 1, from, length + (length < limit));
  return to + kept + length;
}

char *strcpy(char *to, const char *from) { return copy("strcpy", to, from), to; }
char *stpcpy(char *to, const char *from) { return copy("stpcpy", to, from); }
char *strncpy(char *to, const char *from, size_t size) { return copy_padded("strncpy", to, from, size), to; }
char *stpncpy(char *to, const char *from, size_t size) { return copy_padded("stpncpy", to, from, size); }
char *strcat(char *to, const char *from) { return append("strcat", to, from, SIZE_MAX), to; }
char *strncat(char *to, const char *from, size_t limit) { return append("strncat", to, from, limit), to; }
char *strdup(const char *text) { return duplicate(text, length_of(text)); }
char *strndup(const char *text, size_t limit) { return duplicate(text, length_within(text, limit)); }

// Where the text does not fit, glibc writes as much of it as does.
size_t strxfrm(char *to, const char *from, size_t size) {
  size_t length = length_of(from);
  size_t written = length < size ? length + 1 : size;
  __builtin_memmove(to, from, written);
  check_apart("strxfrm", to, written, from, length + 1);
  return length;
}

void *mempcpy(void *to, const void *from, size_t size) { return (char *)__builtin_memcpy(to, from, size) + size; }
void bcopy(const void *from, void *to, size_t size) { __builtin_memmove(to, from, size); }
void bzero(void *to, size_t size) { __builtin_memset(to, 0, size); }
void explicit_bzero(void *to, size_t size) { __builtin_memset(to, 0, size); }

void *memccpy(void *to, const void *from, int last, size_t size) {
  size_t length = 0;
  int is_found = 0;
  while (length < size && !is_found) is_found = ((const unsigned char *)from)[length++] == (unsigned char)last;
  __builtin_memmove(to, from, length);
  check_apart("memccpy", to, length, from, length);
  return is_found ? (char *)to + length : NULL;
}

// The access comes before the check of the room, as its own message names the object.

void *__memcpy_chk(void *to, const void *from, size_t size, size_t room) {
  __builtin_memcpy(to, from, size);
  return check_room("memcpy", size, room), to;
}

void *__mempcpy_chk(void *to, const void *from, size_t size, size_t room) {
  __builtin_memcpy(to, from, size);
  return check_room("mempcpy", size, room), (char *)to + size;
}

void *__memmove_chk(void *to, const void *from, size_t size, size_t room) {
  __builtin_memmove(to, from, size);
  return check_room("memmove", size, room), to;
}

void *__memset_chk(void *to, int byte, size_t size, size_t room) {
  __builtin_memset(to, byte, size);
  return check_room("memset", size, room), to;
}

void __explicit_bzero_chk(void *to, size_t size, size_t room) { __memset_chk(to, 0, size, room); }

static char *checked_end(const char *function, char *start, char *end, size_t room) {
  return check_room(function, end - start + 1, room), end;
}

char *__strcpy_chk(char *to, const char *from, size_t room) {
  return checked_end("strcpy", to, copy("strcpy", to, from), room), to;
}

char *__stpcpy_chk(char *to, const char *from, size_t room) {
  return checked_end("stpcpy", to, copy("stpcpy", to, from), room);
}

char *__strcat_chk(char *to, const char *from, size_t room) {
  return checked_end("strcat", to, append("strcat", to, from, SIZE_MAX), room), to;
}

char *__strncat_chk(char *to, const char *from, size_t limit, size_t room) {
  return checked_end("strncat", to, append("strncat", to, from, limit), room), to;
}

char *__strncpy_chk(char *to, const char *from, size_t size, size_t room) {
  copy_padded("strncpy", to, from, size);
  return check_room("strncpy", size, room), to;
}

char *__stpncpy_chk(char *to, const char *from, size_t size, size_t room) {
  char *end = copy_padded("stpncpy", to, from, size);
  return check_room("stpncpy", size, room), end;
}

// The functions of <string.h> and <strings.h> that write, each with its _FORTIFY_SOURCE variant.
#include "internal.h"

// Each of these returns the end of the text that it wrote.

static char *copy(char *to, const char *from) {
  size_t length = length_of(from);
  __builtin_memcpy(to, from, length + 1);
  return to + length;
}

static char *copy_padded(char *to, const char *from, size_t size) {
  size_t length = length_within(from, size);
  __builtin_memcpy(to, from, length);
  return __builtin_memset(to + length, 0, size - length);
}

static char *append(char *to, const char *from, size_t limit) {
  size_t length = length_within(from, limit);
  to += length_of(to);
  __builtin_memcpy(to, from, length);
  to[length] = 0;
  return to + length;
}

char *strcpy(char *to, const char *from) { return copy(to, from), to; }
char *stpcpy(char *to, const char *from) { return copy(to, from); }
char *strncpy(char *to, const char *from, size_t size) { return copy_padded(to, from, size), to; }
char *stpncpy(char *to, const char *from, size_t size) { return copy_padded(to, from, size); }
char *strcat(char *to, const char *from) { return append(to, from, SIZE_MAX), to; }
char *strncat(char *to, const char *from, size_t limit) { return append(to, from, limit), to; }
char *strdup(const char *text) { return duplicate(text, length_of(text)); }
char *strndup(const char *text, size_t limit) { return duplicate(text, length_within(text, limit)); }

size_t strxfrm(char *to, const char *from, size_t size) {
  size_t length = length_of(from);
  if (length < size) copy(to, from);
  return length;
}

void *mempcpy(void *to, const void *from, size_t size) { return (char *)__builtin_memcpy(to, from, size) + size; }
void bcopy(const void *from, void *to, size_t size) { __builtin_memmove(to, from, size); }
void bzero(void *to, size_t size) { __builtin_memset(to, 0, size); }
void explicit_bzero(void *to, size_t size) { __builtin_memset(to, 0, size); }

void *memccpy(void *to, const void *from, int last, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (((const unsigned char *)from)[i] == (unsigned char)last)
      return (char *)__builtin_memcpy(to, from, i + 1) + i + 1;
  __builtin_memcpy(to, from, size);
  return NULL;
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
  return checked_end("strcpy", to, copy(to, from), room), to;
}

char *__stpcpy_chk(char *to, const char *from, size_t room) { return checked_end("stpcpy", to, copy(to, from), room); }

char *__strcat_chk(char *to, const char *from, size_t room) {
  return checked_end("strcat", to, append(to, from, SIZE_MAX), room), to;
}

char *__strncat_chk(char *to, const char *from, size_t limit, size_t room) {
  return checked_end("strncat", to, append(to, from, limit), room), to;
}

char *__strncpy_chk(char *to, const char *from, size_t size, size_t room) {
  copy_padded(to, from, size);
  return check_room("strncpy", size, room), to;
}

char *__stpncpy_chk(char *to, const char *from, size_t size, size_t room) {
  char *end = copy_padded(to, from, size);
  return check_room("stpncpy", size, room), end;
}

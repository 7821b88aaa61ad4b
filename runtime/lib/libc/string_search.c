// The functions of <string.h> and <strings.h> that compare, search and split.
#include "internal.h"

size_t strlen(const char *text) { return length_of(text); }
size_t strnlen(const char *text, size_t limit) { return length_within(text, limit); }

static int compare(const char *left, const char *right, size_t limit, int ignore_case) {
  for (size_t i = 0; i < limit; i++) {
    int a = (unsigned char)left[i], b = (unsigned char)right[i];
    if (ignore_case) a = to_lower(a), b = to_lower(b);
    if ((a != b) | (a == 0)) return a - b;
  }
  return 0;
}

int strcmp(const char *left, const char *right) { return compare(left, right, SIZE_MAX, 0); }
int strcoll(const char *left, const char *right) { return compare(left, right, SIZE_MAX, 0); }
int strncmp(const char *left, const char *right, size_t limit) { return compare(left, right, limit, 0); }
int strcasecmp(const char *left, const char *right) { return compare(left, right, SIZE_MAX, 1); }
int strncasecmp(const char *left, const char *right, size_t limit) { return compare(left, right, limit, 1); }

static char *find_or_end(const char *text, int wanted) {
  while ((*text != (char)wanted) & (*text != 0)) text++;
  return (char *)text;
}

static char *find(const char *text, int wanted) {
  char *found = find_or_end(text, wanted);
  return *found == (char)wanted ? found : NULL;
}

static char *find_last(const char *start, int wanted, size_t size) {
  while (size--)
    if (start[size] == (char)wanted) return (char *)start + size;
  return NULL;
}

char *strchr(const char *text, int wanted) { return find(text, wanted); }
char *index(const char *text, int wanted) { return find(text, wanted); }
char *strchrnul(const char *text, int wanted) { return find_or_end(text, wanted); }
char *strrchr(const char *text, int wanted) { return find_last(text, wanted, length_of(text) + 1); }
char *rindex(const char *text, int wanted) { return find_last(text, wanted, length_of(text) + 1); }
void *memrchr(const void *start, int wanted, size_t size) { return find_last(start, wanted, size); }

// C lets the size pass the object's end if the byte comes before that.
void *memchr(const void *start, int wanted, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (((const char *)start)[i] == (char)wanted) return (char *)start + i;
  return NULL;
}

static char *find_text(const char *text, const char *wanted, int ignore_case) {
  size_t length = length_of(wanted);
  for (; compare(text, wanted, length, ignore_case) != 0; text++)
    if (!*text) return NULL;
  return (char *)text;
}

char *strstr(const char *text, const char *wanted) { return find_text(text, wanted, 0); }
char *strcasestr(const char *text, const char *wanted) { return find_text(text, wanted, 1); }

static int is_among(char c, const char *set) {
  int found = 0;
  for (; *set; set++) found |= *set == c;
  return found;
}

// How many characters at the start are in the set, or are not.
static size_t span(const char *text, const char *set, int inside) {
  size_t length = 0;
  while ((text[length] != 0) & (is_among(text[length], set) == inside)) length++;
  return length;
}

size_t strspn(const char *text, const char *set) { return span(text, set, 1); }
size_t strcspn(const char *text, const char *set) { return span(text, set, 0); }

char *strpbrk(const char *text, const char *set) {
  text += span(text, set, 0);
  return *text ? (char *)text : NULL;
}

static char *next_token(const char *function, char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  text += span(text, separators, 1);
  *rest = text + span(text, separators, 0);
  if (**rest) {
    check_apart(function, *rest, 1, separators, length_of(separators));
    *(*rest)++ = 0;
  }
  return *text ? text : NULL;
}

char *strtok_r(char *text, const char *separators, char **rest) {
  return next_token("strtok_r", text, separators, rest);
}

char *strtok(char *text, const char *separators) {
  static char *rest;
  return next_token("strtok", text, separators, &rest);
}

char *strsep(char **rest, const char *separators) {
  char *token = *rest;
  if (!token) return NULL;
  char *end = token + span(token, separators, 0);
  *rest = *end ? end + 1 : NULL;
  if (*end) *end = 0;
  return token;
}

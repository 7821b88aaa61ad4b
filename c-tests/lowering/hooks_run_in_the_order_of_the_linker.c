// expect: verified
#include <assert.h>
#include <string.h>

static char order[16];

#define STEP(name) \
  static void name(void) { strcat(order, #name); }
#define IN(name) __attribute__((used, section(name), aligned(8))) static

STEP(a) STEP(b) STEP(d) STEP(e) STEP(f) STEP(g) STEP(h) STEP(j) STEP(k)
__attribute__((constructor(300))) STEP(c)
__attribute__((destructor(500))) STEP(i)

static void last(void) { assert(!strcmp(order, "abcdefghijk")); }

IN(".init_array") void (*plain[])(void) = {f, g};
IN(".ctors.65135") void (*old[])(void) = {e, d};
IN(".init_array.200") void (*early)(void) = b;
IN(".preinit_array") void (*earliest)(void) = a;
IN(".fini_array") void (*closing)(void) = h;
IN(".dtors.65135") void (*old_closing[])(void) = {j, k};
IN(".fini_array.101") void (*latest)(void) = last;

int main(void) { assert(!strcmp(order, "abcdefg")); }

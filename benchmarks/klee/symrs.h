// Lets KLEE run a driver that only chooses and asserts. Its inputs stay concrete, since KLEE
// cannot keep a double symbolic.
#pragma once
#include <stdlib.h>

void klee_make_symbolic(void *place, size_t size, const char *name);

// Comparing with each alternative in turn forks, and gives a concrete result.
static int $choose_int(int count) {
  int choice;
  klee_make_symbolic(&choice, sizeof choice, "choice");
  for (int value = 0; value < count - 1; value++)
    if (choice == value) return value;
  return count - 1;
}

#define $input
#define $assert(condition) ((condition) ? (void)0 : abort())

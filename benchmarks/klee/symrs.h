// Lets KLEE run a driver that only chooses and asserts. Its inputs stay concrete, since KLEE
// cannot keep a double symbolic.
#pragma once
#include <klee/klee.h>

// Comparing with each alternative in turn forks, and gives a concrete result.
static int $choose_int(int count) {
  int choice;
  klee_make_symbolic(&choice, sizeof choice, "choice");
  for (int value = 0; value < count - 1; value++)
    if (choice == value) return value;
  return count - 1;
}

#define $input
#define $assert klee_assert

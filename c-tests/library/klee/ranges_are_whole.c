// expect: violated assertion
// message: the corner is reached
#include <klee/klee.h>

int main(void) {
  if (klee_range(-2, 3, "low") == -2 && klee_range(-2, 3, "high") == 2 && klee_choose(5) == 4 && klee_int("n") == -7)
    klee_report_error(__FILE__, __LINE__, "the corner is reached", "user.err"); // here
}

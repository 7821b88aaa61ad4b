// expect: violated null-dereference
#include <stdlib.h>

int main(void) {
  void (*handler)(void) = NULL;
  atexit(handler); // here
}

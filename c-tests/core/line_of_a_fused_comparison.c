// expect: violated uninitialized
// clang: -O0
#include <symrs.h>

int main(void) {
  int n, s = 0;
  for (int i = 0; i < n; // here
       i++)
    s++;
}

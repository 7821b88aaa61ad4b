// expect: verified
// clang: -O0
// clang: -O2 -std=gnu89 -D_GNU_SOURCE
#include <stdio.h>
#include <symrs.h>

$input char A, B;
int main(void) {
  char text[] = {A, B, 0};
  int number = -10, assigned = sscanf(text, "%d", &number);
  $assert(assigned == 1 ? -9 <= number && number <= 99 : number == -10);
  if (A == '4' && B == '2') $assert(number == 42);
}

// expect: verified
// clang: -O0
// clang: -O2 -D_FORTIFY_SOURCE=2
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <symrs.h>

$input char A, B;
int main(void) {
  char text[] = {A, B, 0}, copy[3];
  $assert(strcmp(strcpy(copy, text), text) == 0 && strlen(text) == (A != 0) + (A && B));
  if (isdigit(A) && isdigit(B)) $assert(atoi(text) == 10 * (A - '0') + (B - '0'));
  if (isupper(A)) $assert(tolower(A) == A + 32);
}

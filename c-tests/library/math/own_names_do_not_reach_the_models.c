// expect: verified
// clang: -O0 -fno-builtin
#include <symrs.h>

double exp(double x) { return 7; }
int strlen = 3, y1 = 4;
double sinh(double);
char *strcpy(char *, const char *);

int main(void) {
  char text[3];
  $assert(exp(0) == 7 && sinh(1) > 1.17 && strcpy(text, "ab")[1] == 'b' && strlen + y1 == 7);
}

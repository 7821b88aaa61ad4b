// One path for each length, and not for each text.
// expect: verified
// paths: 4
// message: <???>
#include <stdio.h>
#include <symrs.h>

int main(void) {
  char text[4];
  $havoc(text);
  text[3] = 0;
  printf("<%s>\n", text);
}

// expect: verified
#include <stdio.h>
#include <string.h>
#include <symrs.h>

int main(void) {
  char text[32] = "abc";
  strcpy(text + 4, text);
  strncpy(text + 8, text + 4, 4);
  sprintf(text + 3, "%.3s", text);
  snprintf(text + 16, 16, "%s%.0s", text, text + 16);
  snprintf(text, 0, "%s", text);
  strcat(text, text + 16);
  $assert(strcmp(text, "abcabcabcabc") == 0);
}

// expect: violated assertion
#include <string.h>
#include <symrs.h>

$input double X, Y;
int main(void) {
  int order = memcmp(&X, &Y, sizeof X);
  $assert(-1 <= order && order <= 1);
}

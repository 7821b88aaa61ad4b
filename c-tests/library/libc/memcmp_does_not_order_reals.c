// expect: incomplete | violated assertion
#include <string.h>
#include <symrs.h>

$input double X, Y;
int main(void) { $assert((memcmp(&X, &Y, sizeof X) < 0) == (X < Y)); }

// expect: verified
// paths: 1
#include <symrs.h>

#define COUNT 30

$input unsigned char I[COUNT];
$input unsigned char BIN;

int main(void) {
  long histogram[256] = {0}, expected = 0;
  for (int k = 0; k < COUNT; k++) {
    histogram[I[k]]++;
    expected += I[k] == BIN;
  }
  $assert(histogram[BIN] == expected);
}

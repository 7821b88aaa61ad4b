// expect: verified
#include <stdint.h>
#include <symrs.h>

$input uint64_t length;
char buffer[16];

int main(void) {
  uintptr_t start = (uintptr_t)buffer;
  $assert((start + length < start) == (length > ~start));
  $assert(((intptr_t)(start + length) < (intptr_t)start) == (length > INT64_MAX - start));
}

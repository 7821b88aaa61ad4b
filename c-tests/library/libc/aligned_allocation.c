// expect: verified
// clang: -O0
// clang: -O2
#include <errno.h>
#include <malloc.h>
#include <mm_malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <symrs.h>

int main(void) {
  void *volatile blocks[] = {aligned_alloc(64, 128), memalign(64, 8), _mm_malloc(8, 64), NULL};
  $assert(posix_memalign((void **)&blocks[3], 64, 8) == 0);
  for (int i = 0; i < 4; i++) {
    $assert(blocks[i] && (uintptr_t)blocks[i] % 64 == 0);
    free(blocks[i]);
  }
  volatile size_t huge = SIZE_MAX;
  blocks[0] = reallocarray(NULL, huge, 2);
  $assert(!blocks[0] && errno == ENOMEM);
}

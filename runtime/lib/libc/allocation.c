// Allocation beyond malloc, calloc, realloc and free, which are built in.
#include "internal.h"

enum { PAGE_SIZE = 4096 };

static int is_power_of_two(size_t x) { return x != 0 && (x & (x - 1)) == 0; }

static void *allocate(size_t size, size_t alignment) {
  if (!is_power_of_two(alignment)) return __symrs_errno = EINVAL, NULL;
  void *block = __symrs_allocate_aligned(size, alignment);
  if (!block) __symrs_errno = ENOMEM;
  return block;
}

void *aligned_alloc(size_t alignment, size_t size) { return allocate(size, alignment); }
void *memalign(size_t alignment, size_t size) { return allocate(size, alignment); }
void *valloc(size_t size) { return allocate(size, PAGE_SIZE); }

int posix_memalign(void **result, size_t alignment, size_t size) {
  if (!is_power_of_two(alignment) || alignment < sizeof(void *)) return EINVAL;
  void *block = __symrs_allocate_aligned(size, alignment);
  if (!block) return ENOMEM;
  *result = block;
  return 0;
}

void *reallocarray(void *block, size_t count, size_t size) {
  if (size && count > SIZE_MAX / size) return __symrs_errno = ENOMEM, NULL;
  return __builtin_realloc(block, count * size);
}

size_t malloc_usable_size(void *block) { return block ? __symrs_bytes_left(block) : 0; }
int getpagesize(void) { return PAGE_SIZE; }

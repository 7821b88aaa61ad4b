// Allocation beyond malloc, calloc, realloc and free, which are built in.
#include "internal.h"

enum { PAGE_SIZE = 4096 };

static int is_power_of_two(size_t x) { return x != 0 && (x & (x - 1)) == 0; }

// glibc rounds the alignment up to a power of two.
static void *allocate(size_t size, size_t alignment) {
  if (alignment > SIZE_MAX / 2 + 1) return __symrs_errno = EINVAL, NULL;
  size_t power = 1;
  while (power < alignment) power *= 2;
  return __symrs_allocate_aligned(size, power);
}

// Up to version 2.37 glibc rounds here too. Later ones refuse, as C17 asks.
void *aligned_alloc(size_t alignment, size_t size) {
  if (!is_power_of_two(alignment) && unknown_below(2, "aligned_alloc_refuses", 0, 0))
    return __symrs_errno = EINVAL, NULL;
  return allocate(size, alignment);
}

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

// How much more than was asked for a block holds depends on the state of the heap.
size_t malloc_usable_size(void *block) {
  if (!block) return 0;
  if (!__symrs_is_live(block)) __symrs_violation("use-after-free", "`malloc_usable_size` is given no live block");
  return __symrs_bytes_left(block) + unknown_below(__INT_MAX__, "malloc_usable_size", (uintptr_t)block, 0);
}

int getpagesize(void) { return PAGE_SIZE; }

// ---- What the libraries below are built on.

#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wattributes"

typedef __SIZE_TYPE__ size_t;
typedef __UINTPTR_TYPE__ uintptr_t;
typedef __INT32_TYPE__ int32_t;
typedef __INT64_TYPE__ int64_t;
void *malloc(size_t);
void *memalign(size_t, size_t);
__attribute__((weak)) int __asan_address_is_poisoned(const volatile void *);

// Memory that needs no freeing, and is not among the allocations that may fail.
// The list keeps it from counting as a leak.
static struct symrs_test_block {
  void *memory;
  struct symrs_test_block *next;
} *symrs_test_blocks;

static void *__symrs_allocate_managed(size_t size) {
  struct symrs_test_block *block = memalign(16, sizeof *block);
  *block = (struct symrs_test_block){memalign(16, size), symrs_test_blocks};
  symrs_test_blocks = block;
  return block->memory;
}

// This is asked only of the pointer in an array's descriptor, which is null or managed once it is set.
__attribute__((no_sanitize("address"))) static int __symrs_is_initialized(const volatile void *place, size_t size) {
  void *pointer = *(void *const volatile *)place;
  struct symrs_test_block *block = symrs_test_blocks;
  while (block && block->memory != pointer) block = block->next;
  return size == sizeof pointer && (block || !pointer);
}

static void *symrs_test_array(const char *name, const volatile void *shape, int rank, const long *extents) {
  size_t size = (size_t)shape >> 8;
  while (rank) size *= (size_t)extents[--rank];
  unsigned char *array = __builtin_memset(__symrs_allocate_managed(size), 0, size);
  for (const struct symrs_test_scalar *scalar = symrs_test_scalars; scalar->name; scalar++)
    if (!scalar->call && __builtin_strcmp(scalar->name, name) == 0) symrs_test_store(array, size, scalar);
  return array;
}

#define __symrs_input_array symrs_test_array
#define __symrs_output_array symrs_test_array
#define __symrs_global_array symrs_test_array
#define __symrs_release_managed(memory) ((void)(memory))
#define __symrs_is_live(pointer) (__asan_address_is_poisoned && !__asan_address_is_poisoned(pointer))
// Unknown natively. It only bounds an array parameter, and a sanitizer still sees an overrun.
#define __symrs_bytes_left(pointer) ((size_t)1 << 30)
#define __symrs_upper_bound __symrs_split
#define __symrs_are_alike(left, right, size) (__builtin_memcmp(left, right, size) == 0)
#define __symrs_vprint(...) vdprintf(1, __VA_ARGS__)
#define __symrs_vformat __builtin_vsnprintf
// A quantifier without bounds is tried at 0 only.
#define __symrs_bind_integer(bits, is_signed) 0L
#define __symrs_bind_real() 0.0
#define __symrs_forall(...) (__VA_ARGS__)

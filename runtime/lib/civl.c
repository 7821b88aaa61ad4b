// What lowered CIVL-C calls: array values, ranges, the heaps of scopes, guards, and argv.
#include <symrs/civl.h>

struct array {
  void *data;
  long extent[];
};

static int is_set(const struct array *array) {
  return __symrs_is_initialized(array, sizeof array->data) && array->data;
}

int __symrs_array_is_set(const void *descriptor) { return is_set(descriptor); }

static size_t size_of(const struct array *array, int rank, size_t element_size) {
  while (rank) element_size *= array->extent[--rank];
  return element_size;
}

void __symrs_array_fix_extents(void *descriptor, int rank) {
  long *extent = ((struct array *)descriptor)->extent;
  for (long *end = extent + rank; extent != end; extent++) {
    if (*extent < 0) __symrs_violation("out-of-bounds", "an array has the negative extent %ld", *extent);
    *extent = __symrs_split(*extent);
  }
}

// The extents are in place.
void __symrs_array_create(void *descriptor, int rank, size_t element_size, int is_zeroed) {
  struct array *array = descriptor;
  __symrs_array_fix_extents(array, rank);
  size_t size = size_of(array, rank, element_size);
  array->data = __symrs_allocate_managed(size);
  if (is_zeroed) __builtin_memset(array->data, 0, size);
}

// The elements start as the descriptor did: zero, or uninitialized.
void __symrs_array_ensure(void *descriptor, int rank, size_t element_size, const long *extents) {
  struct array *array = descriptor;
  int is_initialized = __symrs_is_initialized(array, sizeof array->data);
  if (is_initialized && array->data) return;
  __builtin_memcpy(array->extent, extents, rank * sizeof *extents);
  __symrs_array_create(array, rank, element_size, is_initialized);
}

struct block {
  void *memory;
  struct block *next;
};

// Before an element of one dimension is assigned. An array that was never given an extent reaches as far as its
// elements are assigned; any other stays as it is.
void __symrs_array_grow(void *descriptor, long index, size_t element_size) {
  static struct block *growing;
  struct array *array = descriptor;
  struct block *entry = growing;
  if (is_set(array)) {
    while (entry && entry->memory != array->data) entry = entry->next;
    if (!entry) return;
  } else {
    entry = __symrs_allocate_managed(sizeof *entry);
    *entry = (struct block){0, growing};
    growing = entry;
  }
  long count = __symrs_split(__symrs_check_index(index)) + 1;
  array->data = __symrs_allocate_managed(count * element_size);
  if (entry->memory) {
    __builtin_memcpy(array->data, entry->memory, array->extent[0] * element_size);
    __symrs_release_managed(entry->memory);
  }
  entry->memory = array->data;
  array->extent[0] = count;
}

// Gives a copied descriptor its own elements, and says whether it has any.
int __symrs_array_unshare(void *descriptor, int rank, size_t element_size) {
  struct array *array = descriptor;
  if (!is_set(array)) return 0;
  size_t size = size_of(array, rank, element_size);
  array->data = __builtin_memcpy(__symrs_allocate_managed(size), array->data, size);
  return 1;
}

// Before `descriptor` overwrites `old`. A pointer into the old elements must not go on reading stale
// values: it sees the new ones if the extents are the same, and dangles otherwise.
void __symrs_array_reuse(void *descriptor, void *old_descriptor, int rank, size_t element_size) {
  struct array *array = descriptor, *old = old_descriptor;
  if (!is_set(old)) return;
  int fits = is_set(array);
  for (int level = 0; fits && level < rank; level++) fits = array->extent[level] == old->extent[level];
  void *spare = old->data;
  if (fits) {
    spare = array->data;
    array->data = __builtin_memcpy(old->data, spare, size_of(array, rank, element_size));
  }
  __symrs_release_managed(spare);
}

void __symrs_array_drop(void **descriptor) {
  struct array *array = *descriptor;
  if (!is_set(array)) return;
  __symrs_release_managed(array->data);
  array->data = 0;
}

void __symrs_array_check_extent(long wanted, long given) {
  if (wanted != given)
    __symrs_violation("out-of-bounds", "an array of extent %ld is assigned to one of extent %ld", given, wanted);
}

long __symrs_check_index(long index) {
  if (index < 0) __symrs_violation("out-of-bounds", "the index %ld is negative", index);
  return index;
}

// Small enough that sums of a few bounds cannot overflow.
#define LARGEST_BOUND (1L << 59)

long __symrs_unsigned_bound(unsigned long bound) {
  if (bound > LARGEST_BOUND) __symrs_unsupported("a range may reach beyond 2^59; assume a limit on its bounds");
  return bound;
}

long __symrs_signed_bound(long bound) {
  if (bound > LARGEST_BOUND || bound < -LARGEST_BOUND) __symrs_unsigned_bound(-1);
  return bound;
}

long __symrs_range_count(long span, long step) {
  if (!step) __symrs_violation("division-by-zero", "a range has the step 0");
  return span < 0 ? 0 : __symrs_split(span / (step < 0 ? -step : step)) + 1;
}

void __symrs_check_dimension(long dimension, long variables) {
  if (dimension != variables)
    __symrs_violation("out-of-bounds", "$for has %ld variables for a domain of dimension %ld", variables, dimension);
}

// Splits over the positive values only, as CIVL does: the others need no lower limit.
long __symrs_elaborate(long value) { return value > 0 ? __symrs_split(value) : 0; }

// Unlike malloc it cannot fail. The root's heap is null, and needs no list.
void *__symrs_heap_allocate(void **heap, size_t size) {
  void *memory = __builtin_malloc(size);
  __symrs_assume(memory != 0);
  if (heap) {
    struct block *block = __symrs_allocate_managed(sizeof *block);
    *block = (struct block){memory, *heap};
    *heap = block;
  }
  return memory;
}

// A heap ends with its scope.
void __symrs_heap_close(void **heap) {
  for (struct block *block = *heap; block; block = block->next) {
    if (!__symrs_is_live(block->memory)) continue;
    if (__symrs_checks("memory-leak"))
      __symrs_violation("memory-leak", "this scope ends while a block from $malloc is still in its heap");
    __builtin_free(block->memory);
  }
}

void __symrs_block(int is_violation) {
  if (is_violation) __symrs_violation("assertion", "deadlock: no guard holds, and no other process can change that");
  __symrs_exit(0);
}

static struct {
  int count;
  const __symrs_arguments *input;
  char name[sizeof "driver"], *first, **list;
} command = {.name = "driver"};

char **__symrs_arguments_start(int count, const __symrs_arguments *input) {
  command.count = count;
  command.input = input;
  command.first = command.name;
  command.list = &command.first;
  return input->argument[0].rest;
}

// Where to find argv, which is made now unless the program has one already. A list that is too long stays unmodelled.
char ***__symrs_arguments_use(char ***list, int is_name_only) {
  const __symrs_arguments *input = command.input;
  if (!__symrs_are_alike(list, &input->argument[0].rest, sizeof *list)) return list;
  if (is_name_only) return &command.list;
  if (command.count - 1 > (int)(sizeof input->argument / sizeof *input->argument)) return list;
  int count = __symrs_split(command.count);
  char **made = __symrs_allocate_managed((count + 1) * sizeof *made);
  made[0] = command.first;
  for (int index = 1; index < count; index++) {
    size_t size = sizeof *input->argument;
    made[index] = __builtin_memcpy(__symrs_allocate_managed(size), &input->argument[index - 1], size);
  }
  made[count] = 0;
  *list = made;
  return list;
}

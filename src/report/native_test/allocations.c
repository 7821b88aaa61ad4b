// ---- Allocations that fail. The linker's --wrap sends the program's calls here.

__attribute__((weak)) void *__real_malloc(__SIZE_TYPE__);
__attribute__((weak)) void *__real_calloc(__SIZE_TYPE__, __SIZE_TYPE__);
__attribute__((weak)) void *__real_realloc(void *, __SIZE_TYPE__);

static int symrs_test_allocation_fails(void) {
  static const char *next = SYMRS_ALLOCATIONS;
  return *next && *next++ == '1';
}

void *__wrap_malloc(__SIZE_TYPE__ size) { return symrs_test_allocation_fails() ? 0 : __real_malloc(size); }
void *__wrap_calloc(__SIZE_TYPE__ count, __SIZE_TYPE__ size) {
  return symrs_test_allocation_fails() ? 0 : __real_calloc(count, size);
}
void *__wrap_realloc(void *old, __SIZE_TYPE__ size) {
  return symrs_test_allocation_fails() && (size || !old) ? 0 : __real_realloc(old, size);
}

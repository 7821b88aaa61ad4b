// The program's surroundings, and the hooks that compilers and headers call.
#include "internal.h"

// The environment is empty.
char *getenv(const char *name) { return (void)length_of(name), NULL; }
char *secure_getenv(const char *name) { return (void)length_of(name), NULL; }

// With an empty environment the user's own locale is "C" too, and no other is installed.
char *setlocale(int category, const char *name) {
  enum { LAST_CATEGORY = 12 };
  if (!is_between(category, 0, LAST_CATEGORY)) return __symrs_errno = EINVAL, NULL;
  if (name && *name && (name[0] != 'C' || name[1]))
    __symrs_unsupported("`setlocale` asks for \"%s\", but only the \"C\" locale is modelled", name);
  return "C";
}

void __stack_chk_fail(void) { __symrs_violation("out-of-bounds", "the stack protector finds an overwritten frame"); }
void __chk_fail(void) { __symrs_violation("out-of-bounds", "_FORTIFY_SOURCE finds a buffer overflow"); }

// These answers hold outside a parallel region, and bitcode that opens one meets an undefined function.
int omp_get_thread_num(void) { return 0; }
int omp_get_num_threads(void) { return 1; }
int omp_in_parallel(void) { return 0; }

// clang calls these for an atomic object that no instruction can access whole.

void __atomic_load_any(size_t size, void *object, void *result, int order) __asm__("__atomic_load");
void __atomic_load_any(size_t size, void *object, void *result, int order) { __builtin_memmove(result, object, size); }

void __atomic_store_any(size_t size, void *object, void *value, int order) __asm__("__atomic_store");
void __atomic_store_any(size_t size, void *object, void *value, int order) { __builtin_memmove(object, value, size); }

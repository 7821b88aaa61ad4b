// The system's <assert.h>. Under NDEBUG an assertion still does nothing, but leaves a mark by which symrs can warn of it.
// Like the original, this header may be included again with another NDEBUG.
#pragma clang system_header
#include_next <assert.h>

#if defined NDEBUG && defined __clang__ && !defined __cplusplus
#undef assert
// The mark is data and no code, so the optimiser treats the function as it would without it.
#define assert(...) \
  ((void)__extension__({ static const char __symrs_compiled_out __attribute__((annotate("symrs-compiled-out"))) = 0; 0; }))
#endif

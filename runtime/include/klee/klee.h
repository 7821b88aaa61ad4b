// KLEE's driver API, with KLEE's signatures, so that its drivers compile unchanged.
#ifndef KLEE_H
#define KLEE_H
#pragma clang system_header

#include <stddef.h>
#include <stdint.h>
#include <symrs/intrinsics.h>

// The memory keeps its C type, so a `double` becomes any real number. Each name may be null.
void klee_make_symbolic(void *place, size_t size, const char *name);
int klee_int(const char *name);
// Any value from `begin` to `end - 1`, and any from 0 to `count - 1`. Neither forks the path.
int klee_range(int begin, int end, const char *name);
uintptr_t klee_choose(uintptr_t count);

void klee_assume(uintptr_t condition);
#define klee_assert(condition) (__symrs_holds(!!(condition)) ? (void)0 : __symrs_fail(#condition, ""))

// These fail an assertion. The report shows the line of the call, and not `file` and `line`.
__attribute__((noreturn, nomerge)) void klee_report_error(const char *file, int line, const char *message,
                                                          const char *suffix);
__attribute__((noreturn, nomerge)) void klee_abort(void);
// Ends the path without exit handlers and without a search for leaks.
__attribute__((noreturn)) void klee_silent_exit(int status);

void klee_check_memory_access(const void *place, size_t size);
unsigned klee_is_symbolic(uintptr_t value);
unsigned klee_is_replay(void);

// These return their argument: to pick one of its values would leave the others unchecked.
float klee_get_valuef(float value);
double klee_get_valued(double value);
long klee_get_valuel(long value);
long long klee_get_valuell(long long value);
int32_t klee_get_value_i32(int32_t value);
int64_t klee_get_value_i64(int64_t value);

// These print their text, like printf.
void klee_warning(const char *message);
void klee_warning_once(const char *message);
void klee_print_expr(const char *message, ...);
void klee_print_range(const char *name, int value);

// Hints to KLEE's search, which do nothing here.
void klee_prefer_cex(void *object, uintptr_t condition);
void klee_posix_prefer_cex(void *object, uintptr_t condition);
void klee_mark_global(void *object);
void klee_set_forking(unsigned enable);
void klee_open_merge(void);
void klee_close_merge(void);
void klee_stack_trace(void);

// Not modelled: a path that calls one of these is incomplete.
void klee_define_fixed_object(void *place, size_t size);
size_t klee_get_obj_size(void *pointer);
int klee_get_errno(void);

#endif

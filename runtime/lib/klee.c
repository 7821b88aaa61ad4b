// The functions of <klee/klee.h>. Bitcode that was built against KLEE's own header calls the same ones.
#include <klee/klee.h>

static const char *or_unnamed(const char *name) { return name ? name : "unnamed"; }

static int any_int(const char *name) {
  int value = 0;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), or_unnamed(name));
  return value;
}

void klee_make_symbolic(void *place, size_t size, const char *name) {
  if (size) __symrs_havoc(place, size, 0, or_unnamed(name));
}

int klee_int(const char *name) { return any_int(name); }

int klee_range(int begin, int end, const char *name) {
  if (!__symrs_holds(begin < end))
    __symrs_violation("assertion", "`klee_range` is given the empty range [%d, %d)", begin, end);
  int value = any_int(name);
  __symrs_assume((value >= begin) & (value < end));
  return value;
}

uintptr_t klee_choose(uintptr_t count) {
  uintptr_t value = 0;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), "klee_choose");
  __symrs_assume(value < count);
  return value;
}

void klee_assume(uintptr_t condition) { __symrs_assume(condition != 0); }

void klee_report_error(const char *file, int line, const char *message, const char *suffix) {
  __symrs_violation("assertion", "%s", message);
}

// In some versions of KLEE's header, `klee_assert` calls this.
void klee_assert_fail(const char *text, const char *file, unsigned line, const char *function) {
  __symrs_fail(text, "");
}

void klee_abort(void) { __symrs_violation("assertion", "the program calls `klee_abort`"); }
void klee_silent_exit(int status) { __symrs_exit(0); }

void klee_check_memory_access(const void *place, size_t size) {
  const volatile char *bytes = place;
  if (size == 0) return;
  (void)bytes[0];
  // A size that is far too large would wrap round to a place inside the object.
  size_t left = __symrs_bytes_left(place);
  (void)bytes[size > left ? left : size - 1];
}

unsigned klee_is_symbolic(uintptr_t value) { return !__symrs_is_concrete(value); }
unsigned klee_is_replay(void) { return 0; }

float klee_get_valuef(float value) { return value; }
double klee_get_valued(double value) { return value; }
long klee_get_valuel(long value) { return value; }
long long klee_get_valuell(long long value) { return value; }
int32_t klee_get_value_i32(int32_t value) { return value; }
int64_t klee_get_value_i64(int64_t value) { return value; }

static void show(const char *format, ...) {
  __builtin_va_list arguments;
  __builtin_va_start(arguments, format);
  __symrs_vprint(format, arguments);
  __builtin_va_end(arguments);
}

void klee_warning(const char *message) { show("%s\n", message); }
void klee_warning_once(const char *message) { show("%s\n", message); }
void klee_print_expr(const char *message, ...) { show("%s\n", message); }
void klee_print_range(const char *name, int value) { show("%s: %d\n", name, value); }

void klee_prefer_cex(void *object, uintptr_t condition) {}
void klee_posix_prefer_cex(void *object, uintptr_t condition) {}
void klee_mark_global(void *object) {}
void klee_set_forking(unsigned enable) {}
void klee_open_merge(void) {}
void klee_close_merge(void) {}
void klee_stack_trace(void) {}

// What the executor provides, for the headers and library models that are built on it.
// Drivers should use <symrs.h>. Stored objects call these by name, so no signature may change.
#ifndef SYMRS_INTRINSICS_H
#define SYMRS_INTRINSICS_H

// A check: returns 0 on a path where the condition can be false, which is explored first.
int __symrs_holds(int condition);
// Ends the path with a violation. `kind` is a name from the report, `format` is as for printf.
// `nomerge` keeps the optimiser from giving two of these one source line.
__attribute__((noreturn, nomerge)) void __symrs_violation(const char *kind, const char *format, ...);
// Fails an assertion whose source is `text`; an empty `format` adds nothing to it.
__attribute__((noreturn, nomerge)) void __symrs_fail(const char *text, const char *format, ...);
// Ends the path as incomplete.
__attribute__((noreturn)) void __symrs_unsupported(const char *format, ...);
// Ends the path as finished, with or without a search for leaks.
__attribute__((noreturn)) void __symrs_exit(int check_leaks);
// Ends the path without counting it, as a false assumption does.
__attribute__((noreturn)) void __symrs_prune(void);
// Whether the check of this kind is on.
int __symrs_checks(const char *kind);

void __symrs_assume(int condition);
// Like an assumption, for what is always true of an approximated function: it is never tested.
void __symrs_fact(int condition);
// An assumption that the matching pop withdraws.
void __symrs_assume_push(int condition);
void __symrs_assume_pop(void);
// Forks into 0 .. count - 1. With no alternatives, the path is pruned.
int __symrs_choose(int count);
// The same for one of the entries of a matrix. Merged paths take the choices in the order of their positions.
int __symrs_choose_for_entry(int count, int position, int entries);
// Forks into every feasible value, in ascending order.
long __symrs_split(long value);
// Whether the value is one known number on this path.
int __symrs_is_concrete(long value);
int __symrs_is_concrete_real(double value);
// A known number that `value` cannot exceed on this path, found without forking. It may be far too large.
long __symrs_upper_bound(long value);

// A `shape` is the address of a static variable whose type is that of the elements in question.
// With a null shape the type is that of the variable pointed into, or else of the first use.
// With a null name it is the C name of the place.
void __symrs_havoc(const volatile void *place, __SIZE_TYPE__ size, const volatile void *shape, const char *name);
// Compares scalar by scalar, without forking, and skips padding. Different sizes are unequal.
int __symrs_equals(const volatile void *left, __SIZE_TYPE__ left_size, const volatile void *right,
                   __SIZE_TYPE__ right_size, const volatile void *shape);
// An `$input` or `$output` array whose extents are known only at run time. It is never freed.
void *__symrs_input_array(const char *name, const volatile void *shape, int rank, const long *extents);
void *__symrs_output_array(const char *name, const volatile void *shape, int rank, const long *extents);
// The same for an ordinary global, which starts as zeros.
void *__symrs_global_array(const char *name, const volatile void *shape, int rank, const long *extents);

// malloc, calloc, realloc and free are built in. This is malloc with an alignment.
void *__symrs_allocate_aligned(__SIZE_TYPE__ size, __SIZE_TYPE__ alignment);
// Uninitialized memory that cannot fail, cannot be freed and is no leak.
void *__symrs_allocate_managed(__SIZE_TYPE__ size);
// Ends the life of such memory.
void __symrs_release_managed(void *memory);
// Whether the object that `pointer` points into is still alive, and whether bytes of a live one have been set.
int __symrs_is_live(const volatile void *pointer);
int __symrs_is_initialized(const volatile void *place, __SIZE_TYPE__ size);
// The bytes from `pointer` to the end of its object.
__SIZE_TYPE__ __symrs_bytes_left(const volatile void *pointer);

// The formatting of the printf family. Symbolic values are printed by name; formatting one
// into a buffer splits an integer into its values and is unsupported for a real.
int __symrs_vprint(const char *format, __builtin_va_list arguments);
int __symrs_vformat(char *buffer, __SIZE_TYPE__ size, const char *format, __builtin_va_list arguments);

// Exact and without forking. The root of a negative number is a `domain` violation.
double __symrs_sqrt(double x);
double __symrs_fabs(double x);
double __symrs_floor(double x);
double __symrs_select(int condition, double if_true, double if_false);
// A real function of which only its name is known: equal arguments give equal results.
// Of exp, log, sin, cos, atan and cbrt, which ignore `y`, the engine also knows bounds and laws.
// A violation that depends on more than that is never reported as confirmed.
double __symrs_approximate(const char *name, double x, double y);
// An undefined real. Using it is a violation of this kind, which is reported at the user's current line.
double __symrs_poison(const char *kind);

// These look at a value without using it, and never fork.
int __symrs_is_defined(double x);
// Whether the way in which `x` was computed shows that it is an integer. It must be defined.
int __symrs_is_whole(double x);
// Whether an approximated function went into `x`, which must be defined.
int __symrs_is_approximate(double x);
// The size of the symbolic real that starts at `place` and ends within `room` bytes, or else 0.
__SIZE_TYPE__ __symrs_symbolic_real_size(const volatile void *place, __SIZE_TYPE__ room);
// True only where two blocks surely hold the same. They may hold anything, even unset bytes.
int __symrs_are_alike(const volatile void *left, const volatile void *right, __SIZE_TYPE__ size);

// Quantifiers for the solver. Each `bind` opens a scope, in which the path may neither fork nor
// write memory; `forall` closes the innermost one and says whether `body` holds for every value.
long __symrs_bind_integer(int bits, int is_signed);
double __symrs_bind_real(void);
int __symrs_forall(int body);

#define __SYMRS_IS_ARRAY(type) (!__builtin_types_compatible_p(type, __typeof__(((void)0, *(type *)1))))
#define __SYMRS_ELEMENT(type) __typeof__(*__builtin_choose_expr(__SYMRS_IS_ARRAY(type), *(type *)1, (type *)1))

// The shape of an lvalue: its type without array levels, which may be of variable length.
#define __SYMRS_SHAPE(lvalue)                                                                    \
  __extension__({                                                                                \
    typedef __typeof__(lvalue) __symrs_level0;                                                   \
    typedef __SYMRS_ELEMENT(__symrs_level0) __symrs_level1;                                      \
    typedef __SYMRS_ELEMENT(__symrs_level1) __symrs_level2;                                      \
    typedef __SYMRS_ELEMENT(__symrs_level2) __symrs_level3;                                      \
    typedef __SYMRS_ELEMENT(__symrs_level3) __symrs_level4;                                      \
    typedef __SYMRS_ELEMENT(__symrs_level4) __symrs_level5;                                      \
    static __symrs_level5 __symrs_shape;                                                         \
    (const volatile void *)&__symrs_shape;                                                       \
  })

#endif

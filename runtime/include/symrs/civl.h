// The prelude of every CIVL-C file. symrs parses the other constructs itself, and turns them into
// calls of the functions below. Drivers should include <civlc.cvh>.
#ifndef SYMRS_CIVL_H
#define SYMRS_CIVL_H

#define SYMRS_NO_DOLLARS
#include <symrs.h>

#define __need_NULL
#define __need_size_t
#include <stddef.h>

#define _CIVL 1
#define $true 1
#define $false 0
#define $real double
#define $input symrs_input
#define $output symrs_output
#define $abstract symrs_abstract
#define $choose_int __symrs_choose
#define $assume_pop __symrs_assume_pop
#define $is_concrete_int __symrs_is_concrete
#define $free __builtin_free
#define $pow __symrs_power
#define $pathCondition() ((void)0)
#define $exit() __symrs_exit(1)

double __symrs_power(double base, double exponent) __asm__("pow");

// Each `array` is a descriptor: a pointer to the elements, and then `rank` extents of type long.
// One that is uninitialized or all zeros is unset.
int __symrs_array_is_set(const void *array);
void __symrs_array_fix_extents(void *array, int rank);
void __symrs_array_create(void *array, int rank, size_t element_size, int is_zeroed);
void __symrs_array_ensure(void *array, int rank, size_t element_size, const long *extents);
void __symrs_array_grow(void *array, long index, size_t element_size);
int __symrs_array_unshare(void *array, int rank, size_t element_size);
void __symrs_array_reuse(void *array, void *old, int rank, size_t element_size);
void __symrs_array_drop(void **array);
void __symrs_array_check_extent(long wanted, long given);
long __symrs_check_index(long index);

// The input behind argv: the start of each argument after the program's name. A pointer in an input is a value
// that symrs does not model, so `rest` stands for all that goes beyond these.
typedef struct {
  struct {
    char start[8];
    char **rest;
  } argument[3];
} __symrs_arguments;
char **__symrs_arguments_start(int count, const __symrs_arguments *input);
char ***__symrs_arguments_use(char ***list, int is_name_only);

struct __symrs_range {
  long low, high, step;
};
struct __symrs_domain {
  long dimension;
  struct __symrs_range ranges[8];
};
long __symrs_signed_bound(long bound);
long __symrs_unsigned_bound(unsigned long bound);
long __symrs_range_count(long span, long step);
void __symrs_check_dimension(long dimension, long variables);
long __symrs_elaborate(long value);

void *__symrs_heap_allocate(void **heap, size_t size);
void __symrs_heap_close(void **heap);

#ifdef SYMRS_ALLOW_DEADLOCK
enum { __symrs_checks_deadlock = 0 };
#else
enum { __symrs_checks_deadlock = 1 };
#endif
__attribute__((noreturn)) void __symrs_block(int is_violation);

#endif

// The driver API of symrs, for stock clang. Each `$name` is also spelt `symrs_name`;
// define SYMRS_NO_DOLLARS to get only those.
#ifndef SYMRS_H
#define SYMRS_H
#pragma clang system_header

#include <symrs/intrinsics.h>

// `common` linkage survives only where there is no initializer, which tells `= 0` from nothing.
#define symrs_input __attribute__((common, annotate("symrs.input")))
#define symrs_output __attribute__((annotate("symrs.output")))
// A section is the one mark that every clang keeps on a function that is only declared.
#define symrs_abstract __attribute__((section("symrs.abstract")))

#define symrs_assume(...) __symrs_assume(!!(__VA_ARGS__))
#define symrs_assert(condition, ...) \
  (__symrs_holds(!!(condition)) ? (void)0 : __symrs_fail(#condition, "" __VA_ARGS__))
#define symrs_choose_int(count) __symrs_choose(count)

// An array stands for all of itself, a pointer for the one thing that it points to.
#define __SYMRS_EXTENT(operand) \
  __builtin_choose_expr(__SYMRS_IS_ARRAY(__typeof__(operand)), sizeof(__typeof__(operand)), sizeof(*(operand)))
// Beside an array, a pointer stands for as many elements as the array has.
#define __SYMRS_EXTENT_BESIDE(operand, other)                                                             \
  __builtin_choose_expr(!__SYMRS_IS_ARRAY(__typeof__(operand)) && __SYMRS_IS_ARRAY(__typeof__(other)), \
                        __SYMRS_EXTENT(other), __SYMRS_EXTENT(operand))

#define symrs_havoc(place) __symrs_havoc((place), __SYMRS_EXTENT(place), __SYMRS_SHAPE(*(place)), 0)
#define symrs_equals(left, right)                                                                         \
  __symrs_equals((left), __SYMRS_EXTENT_BESIDE(left, right), (right), __SYMRS_EXTENT_BESIDE(right, left), \
                 __SYMRS_SHAPE(*(left)))

#ifndef SYMRS_NO_DOLLARS
#define $input symrs_input
#define $output symrs_output
#define $abstract symrs_abstract
#define $assume symrs_assume
#define $assert symrs_assert
#define $choose_int symrs_choose_int
#define $havoc symrs_havoc
#define $equals symrs_equals
#endif

#endif

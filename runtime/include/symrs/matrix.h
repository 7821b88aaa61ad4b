// Arbitrary matrices in the caller's own types, dense reference operations, and a comparison.
// Each `symrs_any_` macro fills the caller's arrays and gives the same matrix in dense form;
// each `symrs_from_` macro checks the caller's arrays and reads them back.
#ifndef SYMRS_MATRIX_H
#define SYMRS_MATRIX_H
#pragma clang system_header

#include <symrs.h>

// A dense matrix, row by row. Its memory needs no freeing.
typedef struct {
  int rows, cols;
  double *values;
  double *imaginary;  // null when the matrix is real
  int stored;         // how many entries its sparse form has, if it came from one
} symrs_matrix;

// Options, joined with `|`. With none, a matrix is general, sorted, free of duplicates and indexed from 0.
enum {
  SYMRS_UNSORTED = 1 << 0,          // entries in any order within a row or column; in COO, in any order at all
  SYMRS_LOWER = 1 << 1,             // nothing is stored above the diagonal
  SYMRS_UPPER = 1 << 2,             // nothing is stored below it
  SYMRS_SYMMETRIC = 1 << 3,         // with LOWER or UPPER, that triangle stands for both
  SYMRS_FULL_DIAGONAL = 1 << 4,     // every diagonal entry is stored
  SYMRS_NONZERO_DIAGONAL = 1 << 5,  // stored, and not zero
  SYMRS_UNIT_DIAGONAL = 1 << 6,     // ones, which are stored unless NO_DIAGONAL is given too
  SYMRS_NO_DIAGONAL = 1 << 7,       // no diagonal entry is stored
  SYMRS_ONE_BASED = 1 << 8,         // indices and offsets start at 1
  SYMRS_HEAP = 1 << 9,              // the arrays come from malloc, for code that frees or resizes them
};
// Up to `count` more entries, each at a position that is stored already. Entries at one position add up.
#define SYMRS_DUPLICATES(count) __SYMRS_FIELD(count, 255, 10)
// At most `count` stored entries, duplicates included.
#define SYMRS_AT_MOST(count) __SYMRS_FIELD((count) + 1L, 8191, 18)

// Each array is given as the address of a pointer, which is set to a new block of exactly the size needed.
#define symrs_any_csr(name, rows, cols, options, starts, columns, values) \
  __SYMRS_ANY_SPARSE(__SYMRS_CSR, name, rows, cols, options, starts, columns, values)
#define symrs_any_csc(name, rows, cols, options, starts, row_indices, values) \
  __SYMRS_ANY_SPARSE(__SYMRS_CSC, name, rows, cols, options, starts, row_indices, values)
#define symrs_any_coo(name, rows, cols, options, row_indices, columns, values) \
  __SYMRS_ANY_SPARSE(__SYMRS_COO, name, rows, cols, options, row_indices, columns, values)
// Entry (i, j) is at i * row_stride + j * col_stride. As in the BLAS, a negative stride starts from the far end.
#define symrs_any_strided(name, rows, cols, options, values, row_stride, col_stride) \
  __symrs_any_strided(name, rows, cols, options, __SYMRS_NEW_ARRAY(values), row_stride, col_stride)
// The matrix has a one at (k, permutation[k]).
#define symrs_any_permutation(size, options, permutation) \
  __symrs_any_permutation(size, options, __SYMRS_NEW_ARRAY(permutation))
symrs_matrix symrs_any_dense(const char *name, int rows, int cols, int options);

#define symrs_from_csr(rows, cols, options, starts, columns, values) \
  __SYMRS_FROM_SPARSE(__SYMRS_CSR, rows, cols, 0, options, starts, columns, values)
#define symrs_from_csc(rows, cols, options, starts, row_indices, values) \
  __SYMRS_FROM_SPARSE(__SYMRS_CSC, rows, cols, 0, options, starts, row_indices, values)
#define symrs_from_coo(rows, cols, options, count, row_indices, columns, values) \
  __SYMRS_FROM_SPARSE(__SYMRS_COO, rows, cols, count, options, row_indices, columns, values)
// On an array from symrs_any_strided, this also checks that the gaps between the entries are unchanged.
#define symrs_from_strided(rows, cols, options, values, row_stride, col_stride) \
  __symrs_from_strided(rows, cols, options, __SYMRS_ARRAY(values, (values)), row_stride, col_stride)
#define symrs_from_permutation(size, options, permutation) \
  __symrs_from_permutation(size, options, __SYMRS_ARRAY(permutation, (permutation)))

// Each of these makes a new matrix.
symrs_matrix symrs_zeros(int rows, int cols);
symrs_matrix symrs_identity(int size);
symrs_matrix symrs_sum(symrs_matrix left, symrs_matrix right);
symrs_matrix symrs_product(symrs_matrix left, symrs_matrix right);
symrs_matrix symrs_transposed(symrs_matrix matrix);
symrs_matrix symrs_conjugated(symrs_matrix matrix);
symrs_matrix symrs_scaled(double _Complex factor, symrs_matrix matrix);

// The real part of an entry, as an lvalue.
#define symrs_at(matrix, row, col) (*__symrs_matrix_entry(matrix, row, col))

// Fails with both matrices in its message.
#define symrs_assert_same(actual, expected) __symrs_assert_same(actual, expected, #actual " == " #expected)

// The rest serves the macros above. Stored objects use it, so nothing in it may change.

// A number among the options. One that does not fit makes them negative, and they are refused.
#define __SYMRS_FIELD(value, most, shift) ((unsigned long)(value) <= (most) ? (int)(value) << (shift) : -1)

enum { __SYMRS_CSR, __SYMRS_CSC, __SYMRS_COO };
enum { __SYMRS_SIGNED, __SYMRS_UNSIGNED, __SYMRS_REAL, __SYMRS_COMPLEX };

// One of the caller's arrays. For an array that is yet to be made, `place` is the address of the pointer.
typedef struct {
  void *place;
  const volatile void *shape;
  int kind, size;
} __symrs_array;

// Any other element type is an error at compile time.
#define __SYMRS_KIND(element)                                                                                   \
  __extension__ _Generic((element), char: (char)-1 < 0 ? __SYMRS_SIGNED : __SYMRS_UNSIGNED,                     \
      signed char: __SYMRS_SIGNED, short: __SYMRS_SIGNED, int: __SYMRS_SIGNED, long: __SYMRS_SIGNED,            \
      long long: __SYMRS_SIGNED, unsigned char: __SYMRS_UNSIGNED, unsigned short: __SYMRS_UNSIGNED,             \
      unsigned: __SYMRS_UNSIGNED, unsigned long: __SYMRS_UNSIGNED, unsigned long long: __SYMRS_UNSIGNED,        \
      float: __SYMRS_REAL, double: __SYMRS_REAL, long double: __SYMRS_REAL, float _Complex: __SYMRS_COMPLEX,    \
      double _Complex: __SYMRS_COMPLEX, long double _Complex: __SYMRS_COMPLEX)
#define __SYMRS_ARRAY(place, pointer) \
  ((__symrs_array){(void *)(place), __SYMRS_SHAPE(*pointer), __SYMRS_KIND(*pointer), sizeof *pointer})
// The comparison of types refuses the address of an array, where no pointer could be stored.
#define __SYMRS_NEW_ARRAY(address)                                                                       \
  __extension__({                                                                                        \
    _Static_assert(!__SYMRS_IS_ARRAY(__typeof__(*(address))), "give the address of a pointer to set");  \
    __SYMRS_ARRAY(address, (*(address)));                                                                \
  })

#define __SYMRS_ANY_SPARSE(format, name, rows, cols, options, major, minor, values)                           \
  __symrs_any_sparse(format, name, rows, cols, options, __SYMRS_NEW_ARRAY(major), __SYMRS_NEW_ARRAY(minor), \
                     __SYMRS_NEW_ARRAY(values))
#define __SYMRS_FROM_SPARSE(format, rows, cols, count, options, major, minor, values)    \
  __symrs_from_sparse(format, rows, cols, count, options, __SYMRS_ARRAY(major, (major)), \
                      __SYMRS_ARRAY(minor, (minor)), __SYMRS_ARRAY(values, (values)))

symrs_matrix __symrs_any_sparse(int format, const char *name, int rows, int cols, int options, __symrs_array major,
                                __symrs_array minor, __symrs_array values);
symrs_matrix __symrs_from_sparse(int format, int rows, int cols, long count, int options, __symrs_array major,
                                 __symrs_array minor, __symrs_array values);
symrs_matrix __symrs_any_strided(const char *name, int rows, int cols, int options, __symrs_array values,
                                 long row_stride, long col_stride);
symrs_matrix __symrs_from_strided(int rows, int cols, int options, __symrs_array values, long row_stride,
                                  long col_stride);
symrs_matrix __symrs_any_permutation(int size, int options, __symrs_array permutation);
symrs_matrix __symrs_from_permutation(int size, int options, __symrs_array permutation);
double *__symrs_matrix_entry(symrs_matrix matrix, long row, long col);
__attribute__((nomerge)) void __symrs_assert_same(symrs_matrix actual, symrs_matrix expected, const char *text);

#endif

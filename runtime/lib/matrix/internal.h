// What the parts of <symrs/matrix.h> share.
#include <symrs/matrix.h>

#define REQUIRE(condition, ...) (__symrs_holds(condition) ? (void)0 : __symrs_violation("assertion", __VA_ARGS__))

// An entry of any value type. For an integer, `real` is the same number.
typedef struct {
  double real, imaginary;
  long integer;
} Number;

static inline int is_integer(__symrs_array array) { return array.kind <= __SYMRS_UNSIGNED; }
static inline int base_of(int options) { return (options & SYMRS_ONE_BASED) != 0; }

// Whether the options let this position be stored.
static inline int may_store(int options, int row, int col) {
  return !(options & (row == col ? SYMRS_NO_DIAGONAL : row < col ? SYMRS_LOWER : SYMRS_UPPER));
}

// Whether they insist on it.
static inline int must_store(int options, int row, int col) {
  const int whole_diagonal = SYMRS_FULL_DIAGONAL | SYMRS_NONZERO_DIAGONAL | SYMRS_UNIT_DIAGONAL;
  return row == col && (options & whole_diagonal) && !(options & SYMRS_NO_DIAGONAL);
}

// dense.c
symrs_matrix __symrs_matrix_new(int rows, int cols, int is_complex);
// A new matrix of zeros, after checking that the options fit each other and the size.
symrs_matrix __symrs_matrix_start(int rows, int cols, int options, __symrs_array values);
void __symrs_matrix_add_to(symrs_matrix *matrix, int cell, Number value);
// Fills in what the options imply but leave unstored: the other triangle, a unit diagonal.
void __symrs_matrix_complete(symrs_matrix *matrix, int options);
// Checks what the options say about the values.
void __symrs_matrix_check(symrs_matrix *matrix, int options);

// elements.c
// Gives the caller a new array, and returns it.
__symrs_array __symrs_matrix_allocate(__symrs_array pointer, long count, int options);
long __symrs_matrix_load_index(const __symrs_array *array, long position);
void __symrs_matrix_store_index(const __symrs_array *array, long position, long index);
Number __symrs_matrix_load(const __symrs_array *array, long position);
void __symrs_matrix_store(const __symrs_array *array, long position, Number value);
// Any value of the array's element type, called NAME[ROW][COL]SUFFIX. A negative index is left out.
Number __symrs_matrix_any(const __symrs_array *array, const char *name, int row, int col, const char *suffix);
// A value for each position that may be stored, row by row.
Number *__symrs_matrix_any_entries(const __symrs_array *array, const char *name, symrs_matrix *size, int options);

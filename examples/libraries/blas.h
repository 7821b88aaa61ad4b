// What the GSL drivers share: the choices of layout, transposition and stride.
#include <gsl/gsl_cblas.h>
#include <symrs/matrix.h>

$input int MAX_SIZE = 3;

static inline int any_size(void) { return $choose_int(MAX_SIZE + 1); }
static inline int any_layout(void) { return CblasRowMajor + $choose_int(2); }
// None, the transpose or the conjugate transpose.
static inline int any_transposition(void) { return CblasNoTrans + $choose_int(3); }
static inline int any_increment(void) { return (int[]){1, 2, -1, -2}[$choose_int(4)]; }

static inline symrs_matrix apply(int transposition, symrs_matrix matrix) {
  if (transposition == CblasConjTrans) matrix = symrs_conjugated(matrix);
  return transposition == CblasNoTrans ? matrix : symrs_transposed(matrix);
}

typedef struct {
  int rows, cols, leading, row_stride, col_stride;
} Storage;

// How to store a matrix so that it is `rows` by `cols` once the transposition is applied.
static inline Storage storage(int layout, int transposition, int rows, int cols, int padding) {
  if (transposition != CblasNoTrans) return storage(layout, CblasNoTrans, cols, rows, padding);
  int line = layout == CblasRowMajor ? cols : rows, leading = (line ? line : 1) + padding;
  return layout == CblasRowMajor ? (Storage){rows, cols, leading, leading, 1} : (Storage){rows, cols, leading, 1, leading};
}

#define ANY_MATRIX(name, storage, options, pointer) \
  symrs_any_strided(name, storage.rows, storage.cols, options, pointer, storage.row_stride, storage.col_stride)
#define ANY_VECTOR(name, length, increment, pointer) symrs_any_strided(name, length, 1, 0, pointer, increment, 1)
#define FROM_VECTOR(length, increment, pointer) symrs_from_strided(length, 1, 0, pointer, increment, 1)

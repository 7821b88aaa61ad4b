// Dense matrices and the reference operations on them.
#include "internal.h"

static double *zeros(long count) {
  double *values = __symrs_allocate_managed(count * sizeof(double));
  __builtin_memset(values, 0, count * sizeof(double));
  return values;
}

symrs_matrix __symrs_matrix_new(int rows, int cols, int is_complex) {
  REQUIRE((rows >= 0) & (cols >= 0), "a matrix cannot be %d by %d", rows, cols);
  rows = __symrs_split(rows);
  cols = __symrs_split(cols);
  return (symrs_matrix){rows, cols, zeros((long)rows * cols), is_complex ? zeros((long)rows * cols) : 0, 0};
}

symrs_matrix __symrs_matrix_start(int rows, int cols, int options, __symrs_array values) {
  if (options < 0) __symrs_unsupported("SYMRS_DUPLICATES takes 0 to 255, and SYMRS_AT_MOST 0 to 8,190");
  symrs_matrix matrix = __symrs_matrix_new(rows, cols, values.kind == __SYMRS_COMPLEX);
  if (options & SYMRS_SYMMETRIC) REQUIRE(rows == cols, "a symmetric matrix cannot be %d by %d", rows, cols);
  if ((options & SYMRS_NO_DIAGONAL) && (options & (SYMRS_FULL_DIAGONAL | SYMRS_NONZERO_DIAGONAL))) {
    __symrs_unsupported("SYMRS_NO_DIAGONAL contradicts SYMRS_FULL_DIAGONAL and SYMRS_NONZERO_DIAGONAL");
  }
  return matrix;
}

void __symrs_matrix_add_to(symrs_matrix *matrix, int cell, Number value) {
  matrix->values[cell] += value.real;
  if (matrix->imaginary) matrix->imaginary[cell] += value.imaginary;
}

static double imaginary_part(const symrs_matrix *matrix, int cell) {
  return matrix->imaginary ? matrix->imaginary[cell] : 0;
}

void __symrs_matrix_complete(symrs_matrix *matrix, int options) {
  if (!(options & (SYMRS_SYMMETRIC | SYMRS_UNIT_DIAGONAL))) return;
  for (int row = 0; row < matrix->rows; row++) {
    for (int col = 0; col < matrix->cols; col++) {
      const int cell = row * matrix->cols + col, mirror = col * matrix->cols + row;
      if (may_store(options, row, col)) continue;
      if (row == col) {
        matrix->values[cell] = (options & SYMRS_UNIT_DIAGONAL) != 0;
      } else if (options & SYMRS_SYMMETRIC) {
        __symrs_matrix_add_to(matrix, cell, (Number){matrix->values[mirror], imaginary_part(matrix, mirror), 0});
      }
    }
  }
}

void __symrs_matrix_check(symrs_matrix *matrix, int options) {
  if (!(options & (SYMRS_SYMMETRIC | SYMRS_UNIT_DIAGONAL | SYMRS_NONZERO_DIAGONAL))) return;
  for (int row = 0; row < matrix->rows && row < matrix->cols; row++) {
    const int cell = row * matrix->cols + row;
    const double real = matrix->values[cell], imaginary = imaginary_part(matrix, cell);
    if (options & SYMRS_UNIT_DIAGONAL) {
      REQUIRE((real == 1) & (imaginary == 0), "diagonal entry %d is %g, not 1", row, real);
    }
    if (options & SYMRS_NONZERO_DIAGONAL) REQUIRE((real != 0) | (imaginary != 0), "diagonal entry %d is zero", row);
  }
  if (options & SYMRS_SYMMETRIC) __symrs_assert_same(*matrix, symrs_transposed(*matrix), "the matrix is symmetric");
}

double *__symrs_matrix_entry(symrs_matrix matrix, long row, long col) {
  if ((row < 0) | (row >= matrix.rows) | (col < 0) | (col >= matrix.cols)) {
    __symrs_violation("out-of-bounds", "a %d by %d matrix has no entry (%ld, %ld)", matrix.rows, matrix.cols, row, col);
  }
  return &matrix.values[row * matrix.cols + col];
}

symrs_matrix symrs_zeros(int rows, int cols) { return __symrs_matrix_new(rows, cols, 0); }

symrs_matrix symrs_identity(int size) {
  symrs_matrix result = symrs_zeros(size, size);
  for (int row = 0; row < result.rows; row++) result.values[row * result.cols + row] = 1;
  return result;
}

symrs_matrix symrs_sum(symrs_matrix left, symrs_matrix right) {
  REQUIRE(left.rows == right.rows && left.cols == right.cols, "cannot add a %d by %d matrix and a %d by %d one",
          left.rows, left.cols, right.rows, right.cols);
  symrs_matrix result = __symrs_matrix_new(left.rows, left.cols, left.imaginary || right.imaginary);
  for (int cell = 0; cell < left.rows * left.cols; cell++) {
    result.values[cell] = left.values[cell] + right.values[cell];
    if (result.imaginary) result.imaginary[cell] = imaginary_part(&left, cell) + imaginary_part(&right, cell);
  }
  return result;
}

// result += sign * left * right, for real matrices of which a null one is zero.
static void add_product(double *result, int sign, const double *left, const double *right, int rows, int inner, int cols) {
  if (!left || !right) return;
  for (int row = 0; row < rows; row++) {
    for (int col = 0; col < cols; col++) {
      double sum = 0;
      for (int k = 0; k < inner; k++) sum += left[row * inner + k] * right[k * cols + col];
      result[row * cols + col] += sign < 0 ? -sum : sum;
    }
  }
}

symrs_matrix symrs_product(symrs_matrix left, symrs_matrix right) {
  REQUIRE(left.cols == right.rows, "cannot multiply a %d by %d matrix and a %d by %d one", left.rows, left.cols,
          right.rows, right.cols);
  const int rows = left.rows, inner = left.cols, cols = right.cols;
  symrs_matrix result = __symrs_matrix_new(rows, cols, left.imaginary || right.imaginary);
  add_product(result.values, 1, left.values, right.values, rows, inner, cols);
  add_product(result.values, -1, left.imaginary, right.imaginary, rows, inner, cols);
  add_product(result.imaginary, 1, left.values, right.imaginary, rows, inner, cols);
  add_product(result.imaginary, 1, left.imaginary, right.values, rows, inner, cols);
  return result;
}

symrs_matrix symrs_transposed(symrs_matrix matrix) {
  symrs_matrix result = __symrs_matrix_new(matrix.cols, matrix.rows, matrix.imaginary != 0);
  for (int row = 0; row < matrix.rows; row++) {
    for (int col = 0; col < matrix.cols; col++) {
      const int from = row * matrix.cols + col, to = col * matrix.rows + row;
      result.values[to] = matrix.values[from];
      if (matrix.imaginary) result.imaginary[to] = matrix.imaginary[from];
    }
  }
  return result;
}

symrs_matrix symrs_conjugated(symrs_matrix matrix) {
  symrs_matrix result = __symrs_matrix_new(matrix.rows, matrix.cols, matrix.imaginary != 0);
  for (int cell = 0; cell < matrix.rows * matrix.cols; cell++) {
    result.values[cell] = matrix.values[cell];
    if (matrix.imaginary) result.imaginary[cell] = -matrix.imaginary[cell];
  }
  return result;
}

symrs_matrix symrs_scaled(double _Complex factor, symrs_matrix matrix) {
  const double real = __real__ factor, imaginary = __imag__ factor;
  const int is_real = !matrix.imaginary && __symrs_is_concrete_real(imaginary) && imaginary == 0;
  symrs_matrix result = __symrs_matrix_new(matrix.rows, matrix.cols, !is_real);
  for (int cell = 0; cell < matrix.rows * matrix.cols; cell++) {
    if (is_real) {
      result.values[cell] = real * matrix.values[cell];
    } else {
      result.values[cell] = real * matrix.values[cell] - imaginary * imaginary_part(&matrix, cell);
      result.imaginary[cell] = real * imaginary_part(&matrix, cell) + imaginary * matrix.values[cell];
    }
  }
  return result;
}

// Dense storage with any strides. What lies between the entries is arbitrary, and must stay as it is.
#include "internal.h"

// Where the entries lie in an array.
typedef struct {
  long first, extent, row_stride, col_stride;
} Layout;

// An array from __symrs_any_strided, and what it held outside its entries.
typedef struct Padded {
  void *array;
  long extent;
  char *is_entry;
  Number *padding;
  struct Padded *next;
} Padded;

static Padded *padded_arrays;

static Layout lay_out(const symrs_matrix *matrix, long row_stride, long col_stride) {
  row_stride = __symrs_split(row_stride);
  col_stride = __symrs_split(col_stride);
  if (!matrix->rows || !matrix->cols) return (Layout){0, 0, row_stride, col_stride};
  const long down = (matrix->rows - 1) * row_stride, across = (matrix->cols - 1) * col_stride;
  const long first = (down < 0 ? -down : 0) + (across < 0 ? -across : 0);
  return (Layout){first, first + (down > 0 ? down : 0) + (across > 0 ? across : 0) + 1, row_stride, col_stride};
}

static long offset(const Layout *layout, int row, int col) {
  return layout->first + row * layout->row_stride + col * layout->col_stride;
}

symrs_matrix __symrs_any_strided(const char *name, int rows, int cols, int options, __symrs_array values,
                                 long row_stride, long col_stride) {
  symrs_matrix matrix = __symrs_matrix_start(rows, cols, options, values);
  const Layout layout = lay_out(&matrix, row_stride, col_stride);
  const Number *entries = __symrs_matrix_any_entries(&values, name, &matrix, options);
  values = __symrs_matrix_allocate(values, layout.extent, options);
  char *is_entry = __builtin_memset(__symrs_allocate_managed(layout.extent), 0, layout.extent);
  for (int cell = 0; cell < matrix.rows * matrix.cols; cell++) {
    const int row = cell / matrix.cols, col = cell % matrix.cols;
    if (!may_store(options, row, col)) continue;
    REQUIRE(!is_entry[offset(&layout, row, col)]++, "with strides of %ld and %ld, entries overlap", row_stride, col_stride);
    __symrs_matrix_store(&values, offset(&layout, row, col), entries[cell]);
    __symrs_matrix_add_to(&matrix, cell, entries[cell]);
  }
  __symrs_matrix_complete(&matrix, options);

  Number *padding = __symrs_allocate_managed(layout.extent * sizeof(Number));
  for (long position = 0; position < layout.extent; position++) {
    if (is_entry[position]) continue;
    padding[position] = __symrs_matrix_any(&values, name, position, -1, ".padding");
    __symrs_matrix_store(&values, position, padding[position]);
  }
  // A pointer from here would hide the leak of a heap array.
  if (!(options & SYMRS_HEAP)) {
    Padded *record = __symrs_allocate_managed(sizeof(Padded));
    *record = (Padded){values.place, layout.extent, is_entry, padding, padded_arrays};
    padded_arrays = record;
  }
  return matrix;
}

symrs_matrix __symrs_from_strided(int rows, int cols, int options, __symrs_array values, long row_stride,
                                  long col_stride) {
  symrs_matrix matrix = __symrs_matrix_start(rows, cols, options, values);
  const Layout layout = lay_out(&matrix, row_stride, col_stride);
  Padded *record = padded_arrays;
  while (record && record->array != values.place) record = record->next;
  for (int cell = 0; cell < matrix.rows * matrix.cols; cell++) {
    const int row = cell / matrix.cols, col = cell % matrix.cols;
    if (!may_store(options, row, col)) continue;
    __symrs_matrix_add_to(&matrix, cell, __symrs_matrix_load(&values, offset(&layout, row, col)));
    // A result may be written where the input had no entry.
    if (record) record->is_entry[offset(&layout, row, col)] = 1;
  }
  for (long position = 0; record && position < record->extent; position++) {
    if (record->is_entry[position]) continue;
    const Number now = __symrs_matrix_load(&values, position), before = record->padding[position];
    REQUIRE((now.real == before.real) & (now.imaginary == before.imaginary),
            "element %ld of the array is no entry of the matrix, but it has changed", position);
  }
  __symrs_matrix_complete(&matrix, options);
  __symrs_matrix_check(&matrix, options);
  return matrix;
}

symrs_matrix symrs_any_dense(const char *name, int rows, int cols, int options) {
  const __symrs_array reals = {0, 0, __SYMRS_REAL, sizeof(double)};
  symrs_matrix matrix = __symrs_matrix_start(rows, cols, options, reals);
  const Number *entries = __symrs_matrix_any_entries(&reals, name, &matrix, options);
  for (int cell = 0; cell < matrix.rows * matrix.cols; cell++) {
    if (may_store(options, cell / matrix.cols, cell % matrix.cols)) matrix.values[cell] = entries[cell].real;
  }
  __symrs_matrix_complete(&matrix, options);
  return matrix;
}

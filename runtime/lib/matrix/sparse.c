// CSR, CSC, COO and permutations. A "line" is a row, or in CSC a column. Each matrix is one path.
#include "internal.h"

static int duplicates_allowed(int options) { return (options >> 10) & 0xFF; }
static int most_entries(int options) { return options >> 18 ? (options >> 18) - 1 : __INT_MAX__; }

static int *counters(int count) {
  int *values = __symrs_allocate_managed(count * sizeof(int));
  __builtin_memset(values, 0, count * sizeof(int));
  return values;
}

// How many times each position is stored. Sets the matrix's total.
static int *choose_pattern(symrs_matrix *matrix, int is_csc, int options) {
  const int cols = matrix->cols, cells = matrix->rows * cols, limit = most_entries(options);
  int *copies = counters(cells), stored = 0;
  for (int cell = 0; cell < cells; cell++) {
    const int row = cell / cols, col = cell % cols;
    if (!may_store(options, row, col)) continue;
    const int is_mirrored = row > col && (options & SYMRS_SYMMETRIC) && may_store(options, col, row);
    const int position = is_csc ? col * matrix->rows + row : cell;
    if (is_mirrored) copies[cell] = copies[col * cols + row];
    else copies[cell] = must_store(options, row, col) || __symrs_choose_for_entry(2, position, cells);
    stored += copies[cell];
    if (stored > limit) __symrs_prune();
  }
  int spare = duplicates_allowed(options) < limit - stored ? duplicates_allowed(options) : limit - stored;
  for (int cell = 0; cell < cells && spare > 0; cell++) {
    const int extra = copies[cell] ? __symrs_choose(spare + 1) : 0;
    copies[cell] += extra;
    stored += extra;
    spare -= extra;
  }
  matrix->stored = stored;
  return copies;
}

// Takes an arbitrary part off `rest`, for a position that is stored again later.
static Number take_part(const __symrs_array *values, const char *name, int row, int col, Number *rest) {
  const Number part = __symrs_matrix_any(values, name, row, col, ".part");
  const Number left = {rest->real - part.real, rest->imaginary - part.imaginary, 0};
  // An integer's remainder has to fit its type too.
  *rest = is_integer(*values) ? __symrs_matrix_any(values, name, row, col, ".rest") : left;
  if (is_integer(*values)) __symrs_assume(rest->real == left.real);
  return part;
}

// Any of `count` cells, `step` apart from `first`, that has copies left; -1 when none has.
static int any_cell(const int *copies, int first, int step, int count) {
  int candidates = 0;
  for (int index = 0; index < count; index++) candidates += copies[first + index * step] > 0;
  if (!candidates) return -1;
  int skipped = __symrs_choose(candidates);
  for (int cell = first;; cell += step) {
    if (copies[cell] > 0 && skipped-- == 0) return cell;
  }
}

symrs_matrix __symrs_any_sparse(int format, const char *name, int rows, int cols, int options, __symrs_array major,
                                __symrs_array minor, __symrs_array values) {
  symrs_matrix matrix = __symrs_matrix_start(rows, cols, options, values);
  rows = matrix.rows, cols = matrix.cols;
  Number *entries = __symrs_matrix_any_entries(&values, name, &matrix, options);
  int *copies = choose_pattern(&matrix, format == __SYMRS_CSC, options);
  for (int cell = 0; cell < rows * cols; cell++) {
    if (copies[cell]) __symrs_matrix_add_to(&matrix, cell, entries[cell]);
  }
  __symrs_matrix_complete(&matrix, options);

  // COO is one long line.
  const int is_csc = format == __SYMRS_CSC, is_coo = format == __SYMRS_COO, base = base_of(options);
  const int lines = is_coo ? 1 : is_csc ? cols : rows, length = is_coo ? rows * cols : is_csc ? rows : cols;
  major = __symrs_matrix_allocate(major, is_coo ? matrix.stored : lines + 1, options);
  minor = __symrs_matrix_allocate(minor, matrix.stored, options);
  values = __symrs_matrix_allocate(values, matrix.stored, options);
  int position = 0;
  for (int line = 0; line < lines; line++) {
    if (!is_coo) __symrs_matrix_store_index(&major, line, position + base);
    const int first = is_csc ? line : line * cols, step = is_csc ? cols : 1;
    // In sorted order all patterns come to a cell in the same round, which keeps merged paths in step.
    for (int index = 0; index < length;) {
      const int cell = options & SYMRS_UNSORTED ? any_cell(copies, first, step, length) : first + index * step;
      if (cell < 0) break;
      const int row = cell / cols, col = cell % cols;
      while (copies[cell]) {
        if (is_coo) __symrs_matrix_store_index(&major, position, row + base);
        __symrs_matrix_store_index(&minor, position, (is_csc ? row : col) + base);
        const Number value = --copies[cell] ? take_part(&values, name, row, col, &entries[cell]) : entries[cell];
        __symrs_matrix_store(&values, position++, value);
        if (options & SYMRS_UNSORTED) break;
      }
      index += !(options & SYMRS_UNSORTED);
    }
  }
  if (!is_coo) __symrs_matrix_store_index(&major, lines, position + base);
  return matrix;
}

// Reads an index that must be one of `count`, and gives it from 0.
static int checked_index(const __symrs_array *array, long position, int count, int base, const char *what) {
  const long index = __symrs_matrix_load_index(array, position);
  REQUIRE((index >= base) & (index < count + base), "entry %ld has the %s %ld, outside %d to %d", position, what, index,
          base, count - 1 + base);
  return __symrs_split(index) - base;
}

symrs_matrix __symrs_from_sparse(int format, int rows, int cols, long count, int options, __symrs_array major,
                                 __symrs_array minor, __symrs_array values) {
  symrs_matrix matrix = __symrs_matrix_start(rows, cols, options, values);
  rows = matrix.rows, cols = matrix.cols;
  const int is_csc = format == __SYMRS_CSC, is_coo = format == __SYMRS_COO, base = base_of(options);
  const int lines = is_coo ? 1 : is_csc ? cols : rows;
  if (!is_coo) {
    const long start = __symrs_matrix_load_index(&major, 0);
    REQUIRE(start == base, "the first offset is %ld, not %d", start, base);
  }
  int *copies = counters(rows * cols), position = 0, duplicates = 0;
  for (int line = 0; line < lines; line++) {
    const long end = is_coo ? count + base : __symrs_matrix_load_index(&major, line + 1);
    REQUIRE(end >= position + base, is_coo ? "the count is negative" : "offset %d is less than the one before it", line + 1);
    for (int previous = -1; position + base < end; position++) {
      const int outer = is_coo ? checked_index(&major, position, rows, base, "row") : line;
      const int inner = checked_index(&minor, position, is_csc ? rows : cols, base, is_csc ? "row" : "column");
      const int row = is_csc ? inner : outer, col = is_csc ? outer : inner, cell = row * cols + col;
      const char *fault = 0;
      if (!may_store(options, row, col)) fault = "lies where the options allow none";
      else if (cell < previous && !(options & SYMRS_UNSORTED)) fault = "is out of order";
      else if (copies[cell]++ && ++duplicates > duplicates_allowed(options)) fault = "is a duplicate";
      REQUIRE(!fault, "entry %d, at (%d, %d), %s", position, row + base, col + base, fault);
      __symrs_matrix_add_to(&matrix, cell, __symrs_matrix_load(&values, position));
      previous = cell;
    }
  }
  matrix.stored = position;
  REQUIRE(position <= most_entries(options), "%d entries are stored, more than %d", position, most_entries(options));
  for (int row = 0; row < rows && row < cols && must_store(options, row, row); row++) {
    REQUIRE(copies[row * cols + row] > 0, "diagonal entry %d is not stored", row + base);
  }
  __symrs_matrix_complete(&matrix, options);
  __symrs_matrix_check(&matrix, options);
  return matrix;
}

symrs_matrix __symrs_any_permutation(int size, int options, __symrs_array permutation) {
  symrs_matrix matrix = symrs_zeros(size, size);
  size = matrix.stored = matrix.rows;
  permutation = __symrs_matrix_allocate(permutation, size, options);
  int *is_free = counters(size);
  for (int col = 0; col < size; col++) is_free[col] = 1;
  for (int row = 0; row < size; row++) {
    const int col = any_cell(is_free, 0, 1, size);
    is_free[col] = 0;
    matrix.values[row * size + col] = 1;
    __symrs_matrix_store_index(&permutation, row, col + base_of(options));
  }
  return matrix;
}

symrs_matrix __symrs_from_permutation(int size, int options, __symrs_array permutation) {
  symrs_matrix matrix = symrs_zeros(size, size);
  size = matrix.stored = matrix.rows;
  int *is_taken = counters(size);
  for (int row = 0; row < size; row++) {
    const int col = checked_index(&permutation, row, size, base_of(options), "value");
    REQUIRE(!is_taken[col]++, "the permutation has %d twice", col + base_of(options));
    matrix.values[row * size + col] = 1;
  }
  return matrix;
}

// Reading, writing and inventing elements of the caller's types.
#include <stdlib.h>

#include "internal.h"

__symrs_array __symrs_matrix_allocate(__symrs_array pointer, long count, int options) {
  void *block = options & SYMRS_HEAP ? malloc(count * pointer.size) : __symrs_allocate_managed(count * pointer.size);
  // A failure here would test the driver and not the code.
  if (!block) __symrs_prune();
  pointer.place = *(void **)pointer.place = block;
  return pointer;
}

static long load_integer(const __symrs_array *array, long position) {
  const int is_signed = array->kind == __SYMRS_SIGNED;
  void *data = array->place;
  switch (array->size) {
    case 1: return is_signed ? (long)((signed char *)data)[position] : (long)((unsigned char *)data)[position];
    case 2: return is_signed ? (long)((short *)data)[position] : (long)((unsigned short *)data)[position];
    case 4: return is_signed ? (long)((int *)data)[position] : (long)((unsigned *)data)[position];
    default: return ((long *)data)[position];
  }
}

static void store_integer(const __symrs_array *array, long position, long value) {
  switch (array->size) {
    case 1: ((signed char *)array->place)[position] = value; break;
    case 2: ((short *)array->place)[position] = value; break;
    case 4: ((int *)array->place)[position] = value; break;
    default: ((long *)array->place)[position] = value;
  }
}

static void require_integers(const __symrs_array *array) {
  if (!is_integer(*array)) __symrs_unsupported("a matrix's indices must have an integer type");
}

long __symrs_matrix_load_index(const __symrs_array *array, long position) {
  require_integers(array);
  return load_integer(array, position);
}

void __symrs_matrix_store_index(const __symrs_array *array, long position, long index) {
  require_integers(array);
  const int value_bits = 8 * array->size - (array->kind == __SYMRS_SIGNED);
  if (value_bits < 63 && index >> value_bits) __symrs_unsupported("the index %ld does not fit the matrix's index type", index);
  store_integer(array, position, index);
}

static double load_real(void *data, int size, long position) {
  if (size == sizeof(double)) return ((double *)data)[position];
  return size == sizeof(float) ? ((float *)data)[position] : ((long double *)data)[position];
}

static void store_real(void *data, int size, long position, double value) {
  if (size == sizeof(double)) ((double *)data)[position] = value;
  else if (size == sizeof(float)) ((float *)data)[position] = value;
  else ((long double *)data)[position] = value;
}

Number __symrs_matrix_load(const __symrs_array *array, long position) {
  if (array->kind == __SYMRS_REAL) return (Number){load_real(array->place, array->size, position), 0, 0};
  if (array->kind == __SYMRS_COMPLEX) {
    const int half = array->size / 2;
    return (Number){load_real(array->place, half, 2 * position), load_real(array->place, half, 2 * position + 1), 0};
  }
  long integer = load_integer(array, position);
  return (Number){array->kind == __SYMRS_SIGNED ? (double)integer : (double)(unsigned long)integer, 0, integer};
}

void __symrs_matrix_store(const __symrs_array *array, long position, Number value) {
  if (array->kind == __SYMRS_REAL) {
    store_real(array->place, array->size, position, value.real);
  } else if (array->kind == __SYMRS_COMPLEX) {
    store_real(array->place, array->size / 2, 2 * position, value.real);
    store_real(array->place, array->size / 2, 2 * position + 1, value.imaginary);
  } else {
    store_integer(array, position, value.integer);
  }
}

static void format(char *buffer, size_t size, const char *format, ...) {
  __builtin_va_list arguments;
  __builtin_va_start(arguments, format);
  __symrs_vformat(buffer, size, format, arguments);
  __builtin_va_end(arguments);
}

// Havocs `size` bytes under the name that __symrs_matrix_any promises, followed by `part`.
static void havoc(void *place, int size, const volatile void *shape, const char *name, int row, int col,
                  const char *suffix, const char *part) {
  char text[128];
  if (col >= 0) format(text, sizeof text, "%s[%d][%d]%s%s", name, row, col, suffix, part);
  else format(text, sizeof text, "%s%s[%d]%s", name, suffix, row, part);
  __symrs_havoc(place, size, shape, text);
}

Number __symrs_matrix_any(const __symrs_array *array, const char *name, int row, int col, const char *suffix) {
  if (is_integer(*array)) {
    __symrs_array one = *array;
    one.place = __symrs_allocate_managed(one.size);
    havoc(one.place, one.size, one.shape, name, row, col, suffix, "");
    return __symrs_matrix_load(&one, 0);
  }
  static double shape;
  const int is_complex = array->kind == __SYMRS_COMPLEX;
  double real, imaginary = 0;
  havoc(&real, sizeof real, &shape, name, row, col, suffix, is_complex ? ".re" : "");
  if (is_complex) havoc(&imaginary, sizeof imaginary, &shape, name, row, col, suffix, ".im");
  return (Number){real, imaginary, 0};
}

// The values are made before any pattern is chosen, so that all the paths of one size share their terms.
Number *__symrs_matrix_any_entries(const __symrs_array *array, const char *name, symrs_matrix *size, int options) {
  const int cols = size->cols;
  Number *entries = __symrs_allocate_managed(sizeof(Number) * size->rows * cols);
  for (int row = 0; row < size->rows; row++) {
    for (int col = 0; col < cols; col++) {
      Number *entry = &entries[row * cols + col];
      if (!may_store(options, row, col)) continue;
      if (row == col && (options & SYMRS_UNIT_DIAGONAL)) {
        *entry = (Number){1, 0, 1};
      } else if (row > col && (options & SYMRS_SYMMETRIC) && may_store(options, col, row)) {
        *entry = entries[col * cols + row];
      } else {
        *entry = __symrs_matrix_any(array, name, row, cols == 1 ? -1 : col, "");
      }
      if (row == col && (options & SYMRS_NONZERO_DIAGONAL)) __symrs_assume((entry->real != 0) | (entry->imaginary != 0));
    }
  }
  return entries;
}

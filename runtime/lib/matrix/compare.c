// The comparison of two matrices, and its message.
#include "internal.h"

// Of a larger matrix, the message shows the block that holds the difference.
enum { BLOCK = 6, MOST_NUMBERS = 2 * 2 * BLOCK * BLOCK };

// A format for __symrs_fail and its arguments. Only the executor can print a symbolic value.
typedef struct {
  char format[2048];
  int length;
  double numbers[MOST_NUMBERS];
  int count;
} Message;

static void append(Message *message, const char *format, ...) {
  __builtin_va_list arguments;
  __builtin_va_start(arguments, format);
  char *end = message->format + message->length;
  message->length += __symrs_vformat(end, sizeof message->format - message->length, format, arguments);
  __builtin_va_end(arguments);
}

static void append_matrix(Message *message, const char *title, symrs_matrix matrix, int top, int left) {
  const int bottom = top + BLOCK < matrix.rows ? top + BLOCK : matrix.rows;
  const int right = left + BLOCK < matrix.cols ? left + BLOCK : matrix.cols;
  append(message, "\n%s, %d by %d", title, matrix.rows, matrix.cols);
  if (bottom - top < matrix.rows || right - left < matrix.cols) {
    append(message, ", rows %d to %d, columns %d to %d", top, bottom - 1, left, right - 1);
  }
  append(message, ":");
  for (int row = top; row < bottom; row++) {
    append(message, "\n  [");
    for (int col = left; col < right; col++) {
      append(message, "%s%s", col > left ? ", " : "", matrix.imaginary ? "(%g, %g)" : "%g");
      message->numbers[message->count++] = matrix.values[row * matrix.cols + col];
      if (matrix.imaginary) message->numbers[message->count++] = matrix.imaginary[row * matrix.cols + col];
    }
    append(message, "]");
  }
}

#define FOUR(at) (at)[0], (at)[1], (at)[2], (at)[3]
#define TWELVE(at) FOUR(at), FOUR((at) + 4), FOUR((at) + 8)
#define THIRTY_SIX(at) TWELVE(at), TWELVE((at) + 12), TWELVE((at) + 24)

// A negative `cell` means that the sizes differ.
static void fail(symrs_matrix actual, symrs_matrix expected, const char *text, int cell) {
  Message message = {0};
  const int row = cell < 0 ? 0 : cell / actual.cols, col = cell < 0 ? 0 : cell % actual.cols;
  append(&message, cell < 0 ? "the sizes differ" : "entry (%d, %d) differs", row, col);
  append_matrix(&message, "actual", actual, row - row % BLOCK, col - col % BLOCK);
  append_matrix(&message, "expected", expected, row - row % BLOCK, col - col % BLOCK);
  // C cannot build an argument list, but a format may leave arguments unused.
  _Static_assert(MOST_NUMBERS == 4 * 36, "the call below passes them all");
  const double *at = message.numbers;
  __symrs_fail(text, message.format, THIRTY_SIX(at), THIRTY_SIX(at + 36), THIRTY_SIX(at + 72), THIRTY_SIX(at + 108));
}

void __symrs_assert_same(symrs_matrix actual, symrs_matrix expected, const char *text) {
  if (!__symrs_holds(actual.rows == expected.rows && actual.cols == expected.cols)) fail(actual, expected, text, -1);
  const int is_complex = actual.imaginary || expected.imaginary;
  for (int cell = 0; cell < actual.rows * actual.cols; cell++) {
    if (!__symrs_holds(actual.values[cell] == expected.values[cell])) fail(actual, expected, text, cell);
    if (!is_complex) continue;
    const double found = actual.imaginary ? actual.imaginary[cell] : 0;
    if (!__symrs_holds(found == (expected.imaginary ? expected.imaginary[cell] : 0))) fail(actual, expected, text, cell);
  }
}

#include <symrs.h>
#include "csr.h"

enum { LIMIT = 4 };
$input int MAX_ROWS = 3, MAX_COLUMNS = 3;
$input double A[LIMIT][LIMIT], X[LIMIT];

int main(void) {
  int rows = 1 + $choose_int(MAX_ROWS), columns = 1 + $choose_int(MAX_COLUMNS);
  int row_start[rows + 1], column[rows * columns], stored = 0;
  double value[rows * columns], expected[rows], y[rows];

  for (int i = 0; i < rows; i++) {
    row_start[i] = stored;
    expected[i] = 0;
    for (int j = 0; j < columns; j++)
      if ($choose_int(2)) {
        column[stored] = j;
        value[stored++] = A[i][j];
        expected[i] += A[i][j] * X[j];
      }
  }
  row_start[rows] = stored;

  csr_multiply(&(struct csr){rows, columns, row_start, column, value}, X, y);

  for (int i = 0; i < rows; i++) $assert(y[i] == expected[i]);
}

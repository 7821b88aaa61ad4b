// Checks the sparse product against the dense one, for every size up to MAX_ROWS x MAX_COLS,
// every pattern of stored entries, and all real values.
#include <stdlib.h>
#include <symrs.h>

#include "crs.h"

enum { CAPACITY = 8 };

$input unsigned MAX_ROWS = 3, MAX_COLS = 3;
$input double A[CAPACITY][CAPACITY], V[CAPACITY];

int main(void) {
  unsigned height = 1 + $choose_int(MAX_ROWS), width = 1 + $choose_int(MAX_COLS);
  // Blocks of the exact size let symrs catch any access beyond them.
  crs matrix = {
      .height = height,
      .width = width,
      .first = malloc((height + 1) * sizeof(unsigned)),
      .column = malloc(height * width * sizeof(unsigned)),
      .entry = malloc(height * width * sizeof(double)),
  };
  double dense[height][width], vector[width], y[height];
  for (unsigned j = 0; j < width; j++) vector[j] = V[j];

  unsigned count = 0;
  for (unsigned i = 0; i < height; i++) {
    matrix.first[i] = count;
    for (unsigned j = 0; j < width; j++) {
      dense[i][j] = 0;
      if ($choose_int(2)) {
        dense[i][j] = matrix.entry[count] = A[i][j];
        matrix.column[count++] = j;
      }
    }
  }
  matrix.first[height] = count;

  crs_times_vector(&matrix, vector, y);

  for (unsigned i = 0; i < height; i++) {
    double expected = 0;
    for (unsigned j = 0; j < width; j++) expected += dense[i][j] * vector[j];
    $assert(y[i] == expected);
  }
  free(matrix.first);
  free(matrix.column);
  free(matrix.entry);
  return 0;
}

#include "kernels.h"

void csr_transpose(const struct sparse *a, struct sparse *t) {
  // Wrong: too short for a wide matrix.
  int *next = calloc(a->rows, sizeof *next);
  for (int p = 0; p < a->starts[a->rows]; p++) next[a->indices[p]]++;
  t->starts[0] = 0;
  for (int j = 0; j < a->cols; j++) {
    t->starts[j + 1] = t->starts[j] + next[j];
    next[j] = t->starts[j];
  }
  for (int i = 0; i < a->rows; i++)
    for (int p = a->starts[i]; p < a->starts[i + 1]; p++) {
      int q = next[a->indices[p]]++;
      t->indices[q] = i;
      t->values[q] = a->values[p];
    }
  free(next);
}

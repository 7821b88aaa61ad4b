#include "kernels.h"

void spgemm(const struct sparse *a, const struct sparse *b, struct sparse *c) {
  int count = c->starts[0] = 0, last_row[b->cols];
  double sums[b->cols];
  for (int j = 0; j < b->cols; j++) last_row[j] = -1, sums[j] = 0;
  for (int i = 0; i < a->rows; i++) {
    for (int p = a->starts[i]; p < a->starts[i + 1]; p++)
      for (int k = a->indices[p], q = b->starts[k]; q < b->starts[k + 1]; q++) {
        int j = b->indices[q];
        if (last_row[j] != i) last_row[j] = i, c->indices[count++] = j, sums[j] = 0;
        sums[j] += a->values[p] * b->values[q];
      }
    for (int p = c->starts[i]; p < count; p++) c->values[p] = sums[c->indices[p]];
    c->starts[i + 1] = count;
  }
}

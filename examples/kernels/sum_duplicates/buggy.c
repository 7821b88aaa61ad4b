#include "kernels.h"

void sum_duplicates(struct sparse *a) {
  int kept = 0, place[a->cols];
  for (int j = 0; j < a->cols; j++) place[j] = -1;
  for (int i = 0; i < a->rows; i++) {
    int first = kept;
    for (int p = a->starts[i]; p < a->starts[i + 1]; p++) {
      int j = a->indices[p];
      // Wrong: misses a row's first entry.
      if (place[j] > first) {
        a->values[place[j]] += a->values[p];
      } else {
        place[j] = kept;
        a->indices[kept] = j;
        a->values[kept++] = a->values[p];
      }
    }
    a->starts[i] = first;
  }
  a->starts[a->rows] = kept;
}

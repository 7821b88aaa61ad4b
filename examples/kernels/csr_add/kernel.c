#include "kernels.h"

void csr_add(const struct sparse *a, const struct sparse *b, struct sparse *c) {
  int count = c->starts[0] = 0;
  for (int i = 0; i < a->rows; i++) {
    int p = a->starts[i], p_end = a->starts[i + 1], q = b->starts[i], q_end = b->starts[i + 1];
    while (p < p_end || q < q_end) {
      int left = p < p_end ? a->indices[p] : a->cols, right = q < q_end ? b->indices[q] : a->cols;
      c->indices[count] = left < right ? left : right;
      c->values[count++] = (left <= right ? a->values[p++] : 0) + (right <= left ? b->values[q++] : 0);
    }
    c->starts[i + 1] = count;
  }
}

// expect: verified
// paths: 682
// clang: -O0
// clang: -O2
#include <symrs/matrix.h>

static void multiply(unsigned rows, const unsigned *starts, const short *columns, const float *values, const double *x,
                     double *y) {
  for (unsigned i = 0; i < rows; i++) {
    y[i] = 0;
    for (unsigned k = starts[i]; k < starts[i + 1]; k++) y[i] += values[k] * x[columns[k]];
  }
}

int main(void) {
  int rows = 1 + $choose_int(3), cols = 1 + $choose_int(3);
  unsigned *starts;
  short *columns;
  float *values;
  symrs_matrix x = symrs_any_dense("x", cols, 1, 0), y = symrs_zeros(rows, 1);
  symrs_matrix a = symrs_any_csr("A", rows, cols, 0, &starts, &columns, &values);
  multiply(rows, starts, columns, values, x.values, y.values);
  symrs_assert_same(y, symrs_product(a, x));
}

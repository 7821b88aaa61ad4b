// cblas_dgemv sets y to alpha op(A) x + beta y. By the BLAS's convention an empty A leaves y alone.
#include "blas.h"

$input double ALPHA, BETA;

int main(void) {
  int rows = any_size(), cols = any_size(), layout = any_layout(), on_a = any_transposition();
  Storage sa = storage(layout, on_a, rows, cols, $choose_int(2));
  int x_step = any_increment(), y_step = any_increment();
  double *A, *X, *Y;
  symrs_matrix a = apply(on_a, ANY_MATRIX("A", sa, 0, &A));
  symrs_matrix x = ANY_VECTOR("x", cols, x_step, &X), y = ANY_VECTOR("y", rows, y_step, &Y);
  symrs_matrix expected = cols ? symrs_sum(symrs_scaled(ALPHA, symrs_product(a, x)), symrs_scaled(BETA, y)) : y;
  cblas_dgemv(layout, on_a, sa.rows, sa.cols, ALPHA, A, sa.leading, X, x_step, BETA, Y, y_step);
  symrs_assert_same(FROM_VECTOR(rows, y_step, Y), expected);
}

// cblas_dgemm sets C to alpha op(A) op(B) + beta C.
#include "blas.h"

$input double ALPHA, BETA;

int main(void) {
  int m = any_size(), n = any_size(), k = any_size(), is_padded = $choose_int(2);
  int layout = any_layout(), on_a = any_transposition(), on_b = any_transposition();
  // Unequal padding shows a mix-up of the leading dimensions.
  Storage sa = storage(layout, on_a, m, k, is_padded), sb = storage(layout, on_b, k, n, 2 * is_padded);
  Storage sc = storage(layout, CblasNoTrans, m, n, 3 * is_padded);
  double *A, *B, *C;
  symrs_matrix a = apply(on_a, ANY_MATRIX("A", sa, 0, &A)), b = apply(on_b, ANY_MATRIX("B", sb, 0, &B));
  symrs_matrix c = ANY_MATRIX("C", sc, 0, &C);
  symrs_matrix expected = symrs_sum(symrs_scaled(ALPHA, symrs_product(a, b)), symrs_scaled(BETA, c));
  cblas_dgemm(layout, on_a, on_b, m, n, k, ALPHA, A, sa.leading, B, sb.leading, BETA, C, sc.leading);
  symrs_assert_same(symrs_from_strided(m, n, 0, C, sc.row_stride, sc.col_stride), expected);
}

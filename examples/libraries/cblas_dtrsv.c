// cblas_dtrsv solves op(A) x = b, whatever lies in the other triangle or on an implied unit diagonal.
#include "blas.h"

int main(void) {
  int size = any_size(), layout = any_layout(), on_a = any_transposition(), step = any_increment();
  int is_upper = $choose_int(2), is_unit = $choose_int(2);
  int diagonal = is_unit ? SYMRS_UNIT_DIAGONAL | SYMRS_NO_DIAGONAL : SYMRS_NONZERO_DIAGONAL;
  Storage sa = storage(layout, on_a, size, size, $choose_int(2));
  double *A, *X;
  symrs_matrix a = apply(on_a, ANY_MATRIX("A", sa, (is_upper ? SYMRS_UPPER : SYMRS_LOWER) | diagonal, &A));
  symrs_matrix b = ANY_VECTOR("b", size, step, &X);
  cblas_dtrsv(layout, is_upper ? CblasUpper : CblasLower, on_a, is_unit ? CblasUnit : CblasNonUnit, size, A, sa.leading,
              X, step);
  symrs_assert_same(symrs_product(a, FROM_VECTOR(size, step, X)), b);
}

// gsl_spblas_dgemv sets y to alpha op(A) x + beta y, in each of the three sparse formats.
#include <gsl/gsl_spblas.h>

#include "blas.h"

$input double ALPHA, BETA;
// 3 adds CblasConjTrans, which GSL 2.7.1 mishandles.
$input int TRANSPOSITIONS = 2;
$input int UNSORTED = 0;

static symrs_matrix any_spmatrix(gsl_spmatrix *A) {
  int options = UNSORTED ? SYMRS_UNSORTED : 0;
  switch (A->sptype = $choose_int(3)) {
    case GSL_SPMATRIX_COO: return symrs_any_coo("A", A->size1, A->size2, options, &A->i, &A->p, &A->data);
    case GSL_SPMATRIX_CSC: return symrs_any_csc("A", A->size1, A->size2, options, &A->p, &A->i, &A->data);
    default: return symrs_any_csr("A", A->size1, A->size2, options, &A->p, &A->i, &A->data);
  }
}

int main(void) {
  gsl_set_error_handler_off();
  int rows = 1 + $choose_int(MAX_SIZE), cols = 1 + $choose_int(MAX_SIZE), on_a = CblasNoTrans + $choose_int(TRANSPOSITIONS);
  gsl_vector X = {.size = cols, .stride = 1 + $choose_int(2)}, Y = {.size = rows, .stride = 1 + $choose_int(2)};
  symrs_matrix x = ANY_VECTOR("x", cols, X.stride, &X.data), y = ANY_VECTOR("y", rows, Y.stride, &Y.data);
  gsl_spmatrix A = {.size1 = on_a == CblasNoTrans ? rows : cols, .size2 = on_a == CblasNoTrans ? cols : rows};
  symrs_matrix a = any_spmatrix(&A);
  A.nz = A.nzmax = a.stored;
  symrs_matrix expected = symrs_sum(symrs_scaled(ALPHA, symrs_product(apply(on_a, a), x)), symrs_scaled(BETA, y));
  $assert(gsl_spblas_dgemv(on_a, ALPHA, &A, &X, BETA, &Y) == GSL_SUCCESS);
  symrs_assert_same(FROM_VECTOR(rows, Y.stride, Y.data), expected);
}

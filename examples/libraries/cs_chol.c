// cs_chol gives L with L L' = P A P', and fails only when A is not positive definite.
// It does not add up duplicates.
#include "csparse.h"

int main(void) {
  cs A;
  int size = 1 + $choose_int(MAX_SIZE), uses_amd = $choose_int(2);
  symrs_matrix a = any_cs("A", size, size, SYMRS_SYMMETRIC | SYMRS_UPPER | (ANY_ORDER & SYMRS_UNSORTED), &A);
  css *S = cs_schol(uses_amd, &A);
  symrs_matrix inverse = from_order(size, S->pinv);
  symrs_matrix permuted = symrs_product(symrs_transposed(inverse), symrs_product(a, inverse));
  csn *N = cs_chol(&A, S);
  if (N) {
    symrs_matrix l = from_cs(N->L, SYMRS_LOWER | SYMRS_FULL_DIAGONAL);
    symrs_assert_same(symrs_product(l, symrs_transposed(l)), permuted);
  } else {
    int is_positive_definite = 1;
    for (int k = 1; k <= size; k++) is_positive_definite &= leading_minor(permuted, k) > 0;
    $assert(!is_positive_definite);
  }
  cs_nfree(N);
  cs_sfree(S);
}

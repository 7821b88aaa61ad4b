// cs_lu, with partial pivoting, gives L U = P A Q, and fails only when A is singular.
// It does not add up duplicates.
#include "csparse.h"

// The orderings are numbered from 0, the natural one, to 3.
$input int ORDERINGS = 1;

int main(void) {
  cs A;
  int size = 1 + $choose_int(MAX_SIZE), ordering = $choose_int(ORDERINGS);
  symrs_matrix a = any_cs("A", size, size, ANY_ORDER & SYMRS_UNSORTED, &A);
  css *S = cs_sqr(ordering, &A, 0);
  csn *N = cs_lu(&A, S, 1);
  if (N) {
    symrs_matrix l = from_cs(N->L, SYMRS_LOWER | SYMRS_UNIT_DIAGONAL | SYMRS_UNSORTED);
    symrs_matrix u = from_cs(N->U, SYMRS_UPPER | SYMRS_NONZERO_DIAGONAL | SYMRS_UNSORTED);
    symrs_matrix p = symrs_transposed(from_order(size, N->pinv)), q = symrs_transposed(from_order(size, S->q));
    symrs_assert_same(symrs_product(l, u), symrs_product(p, symrs_product(a, q)));
  } else {
    $assert(leading_minor(a, size) == 0);
  }
  cs_nfree(N);
  cs_sfree(S);
}

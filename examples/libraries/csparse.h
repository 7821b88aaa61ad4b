// What the CSparse drivers share: its matrix type to and from <symrs/matrix.h>.
#include <cs.h>
#include <symrs/matrix.h>

$input int MAX_SIZE = 3;
// CSparse takes a column's entries in any order, and most of it takes duplicates.
$input int UNSORTED = 1, DUPLICATES = 1;
#define ANY_ORDER ((UNSORTED ? SYMRS_UNSORTED : 0) | SYMRS_DUPLICATES(DUPLICATES))

static inline int any_size(void) { return $choose_int(MAX_SIZE + 1); }

static inline symrs_matrix any_cs(const char *name, int rows, int cols, int options, cs *A) {
  *A = (cs){.m = rows, .n = cols, .nz = -1};
  symrs_matrix dense = symrs_any_csc(name, rows, cols, options, &A->p, &A->i, &A->x);
  A->nzmax = dense.stored;
  return dense;
}

static inline symrs_matrix from_cs(const cs *A, int options) {
  $assert(CS_CSC(A));
  $assert(A->p[A->n] <= A->nzmax);
  return symrs_from_csc(A->m, A->n, options, A->p, A->i, A->x);
}

// CSparse writes the identity as a null pointer.
static inline symrs_matrix from_order(int size, const csi *order) {
  return order ? symrs_from_permutation(size, 0, order) : symrs_identity(size);
}

// The determinant of the rows from `row` to `size` - 1 and the columns in the mask.
static inline double minor_of(symrs_matrix a, int size, int row, unsigned columns) {
  double sum = row == size, sign = 1;
  for (int col = 0; col < size && row < size; col++) {
    if (!(columns >> col & 1)) continue;
    sum += sign * symrs_at(a, row, col) * minor_of(a, size, row + 1, columns & ~(1u << col));
    sign = -sign;
  }
  return sum;
}

static inline double leading_minor(symrs_matrix a, int size) { return minor_of(a, size, 0, ~0u); }

// expect: violated assertion
// args: --max-errors 9
// message: the first offset is 1
// message: offset 2 is less than the one before it
// message: has the column 2, outside 0 to 1
// message: is out of order
// message: is a duplicate
// message: lies where the options allow none
// message: diagonal entry 1 is not stored
// message: the matrix is symmetric
// message: the permutation has 0 twice
#include <symrs/matrix.h>

#define ARRAY(...) ((int[]){__VA_ARGS__})

int main(void) {
  double values[] = {1, 2};
  switch ($choose_int(9)) {
    case 0: symrs_from_csr(1, 2, 0, ARRAY(1, 2), ARRAY(0, 1), values); break;
    case 1: symrs_from_csr(2, 2, 0, ARRAY(0, 2, 1), ARRAY(0, 1), values); break;
    case 2: symrs_from_csr(1, 2, 0, ARRAY(0, 2), ARRAY(0, 2), values); break;
    case 3: symrs_from_csr(1, 2, 0, ARRAY(0, 2), ARRAY(1, 0), values); break;
    case 4: symrs_from_csr(1, 2, SYMRS_UNSORTED, ARRAY(0, 2), ARRAY(1, 1), values); break;
    case 5: symrs_from_csr(1, 2, SYMRS_LOWER, ARRAY(0, 2), ARRAY(0, 1), values); break;
    case 6: symrs_from_csr(2, 2, SYMRS_FULL_DIAGONAL, ARRAY(0, 2, 2), ARRAY(0, 1), values); break;
    case 7: symrs_from_coo(2, 2, SYMRS_SYMMETRIC, 2, ARRAY(0, 1), ARRAY(1, 0), values); break;
    case 8: symrs_from_permutation(2, 0, ARRAY(0, 0)); break;
  }
}

// cs_compress turns triplets into compressed columns.
#include "csparse.h"

$input int MAX_ENTRIES = 10;

int main(void) {
  int rows = any_size(), cols = any_size();
  cs T = {.m = rows, .n = cols};
  symrs_matrix t = symrs_any_coo("T", rows, cols, ANY_ORDER | SYMRS_AT_MOST(MAX_ENTRIES), &T.i, &T.p, &T.x);
  T.nz = T.nzmax = t.stored;
  cs *C = cs_compress(&T);
  symrs_assert_same(from_cs(C, ANY_ORDER), t);
  cs_spfree(C);
}

// expect: verified
// paths: 1
// clang: -O0
// clang: -O2
#include <stdlib.h>
#include <symrs.h>

$input unsigned I, J, ROW, COLUMN;
$input double X;

struct particle {
  char tag;
  float mass;
  double place;
};

short grid[60][70];

int main(void) {
  $assume(I < 500);
  $assume(J < 500);
  $assume(ROW < 60);
  $assume(COLUMN < 70);
  struct particle *all = calloc(500, sizeof *all);
  all[I].tag = 'x';
  all[I].place = X;
  $assert(all[J].tag == 'x' * (I == J));
  $assert(all[J].place == (I == J ? X : 0));
  $assert(all[J].mass == 0);
  grid[ROW][5] = 3;
  $assert(grid[7][COLUMN] == 3 * ((ROW == 7) & (COLUMN == 5)));
  free(all);
}

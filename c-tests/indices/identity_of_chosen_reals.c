// expect: verified
// Algebra needs to know the cell, so the path forks over the index after all.
#include <assert.h>
#include <symrs.h>

#define N 100

$input double X[N], Y;
$input unsigned I;

int main(void) {
  double cubes[N];
  $assume(I < N);
  for (int k = 0; k < N; k++) cubes[k] = (X[k] + Y) * (X[k] + Y) * (X[k] + Y);
  double x = X[I];
  assert(cubes[I] == x * x * x + 3 * x * Y * (x + Y) + Y * Y * Y);
}

// expect: violated uninitialized
// message: PUT = 4998
#include <stdlib.h>
#include <symrs.h>

$input unsigned PUT, GET;

int main(void) {
  $assume(PUT < 5000 && GET < 5000);
  char *letters = malloc(5000);
  double *weights = malloc(5000 * sizeof *weights);
  for (int k = 0; k < 100; k++) letters[k] = 'a', weights[k] = 0.5;
  letters[PUT] = 'a';
  weights[PUT] = 0.5;
  if (PUT > 4997) $assert(letters[4999] == 'a'); // here
  free(letters);
  free(weights);
}

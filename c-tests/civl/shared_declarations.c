// expect: verified
// with: shared_part.c
// Neither file names a .cvh header itself.
#include <stdlib.h>
#include "shared.h"

int main(void) {
  struct bag bag = {{1}};
  EACH(i) total += i;
  $assert(first_of_a(bag) == A[0] && bag.items[0] == 1 && total == 8);

  struct packet *packet = malloc(sizeof *packet + 2);
  packet->payload[1] = 0;
  free(packet);
}

#include "shared.cvh"
static const int WIDTH = 2;
struct pair { int side[WIDTH]; };
_Static_assert(sizeof(struct pair) == 2 * sizeof(int), "as plain C lays it out");
struct packet { int length; char payload[]; };

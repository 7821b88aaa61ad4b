#include "shared.h"
int total = 5;
double first_of_a(struct bag bag) { bag.items[0] = 9; return A[0]; }

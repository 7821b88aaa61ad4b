// expect: verified
#include <stddef.h>
#include <symrs.h>

static const struct { int one, three, four; } parts = {1, 3, 4};
static const int table[] = {1, 3, 4};
struct pair { char tag; double value; };
double from_table = (double)table[0] / table[1] - (double)table[0] / table[2];
double from_offset = (double)offsetof(struct pair, value) / 24 - 0.25;

int main(void) {
  int count;
  $assert(((double)parts.one / parts.three - (double)parts.one / parts.four) * 12 == 1);
  $assert(((count = 1) / 3.0 - 0.25) * 12 == 1);
  $assert(from_table * 12 == 1 && from_offset * 12 == 1);
}

// expect: verified
#include <math.h>
#include <stdlib.h>
#include <symrs.h>

static struct { void *(*get)(size_t); void (*put)(void *); double (*root)(double); } table = {malloc, free, sqrt};
int main(int argc, char **argv) {
  table.put(table.get(8));
  $assert(table.root(2.25) == 1.5 && argc == 1 && argv[0][0] && !argv[1]);
}

// expect: violated out-of-bounds
#include <symrs.h>

struct stencil { double weight[3]; double scale; } global;
int main(void) { return global.weight[$choose_int(4)] > 0; } // here

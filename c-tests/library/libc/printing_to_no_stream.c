// expect: violated null-dereference
#include <stdio.h>

FILE *trace;
int main(void) { fprintf(trace, "%d\n", 1); } // here

// expect: verified
// message: n=007 0.50 A[0]*V[1] + 1|ab |
#include <stdio.h>
#include <symrs.h>

$input double A[2], V[2];
int main(void) { printf("n=%03d %.2f %g|%-3.2s|\n", 7, 0.5, V[1] * A[0] + 1, "abc"); }

// expect: violated assertion
#include <symrs.h>

$input _Thread_local int N;
int main(void) { $assert(N == 0); }

// expect: verified
// This comment mentions <civlc.cvh>, but the file is plain C, where these names are free.
#include <assert.h>
int $when = 1, $spawn = 2;
int main(void) { assert($when + $spawn == 3); }

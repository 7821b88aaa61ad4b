// expect: verified
// args: --input V={1,-1/3} --input P.flag=1 --input P.low=-2 --input C=0x41
#include <symrs.h>

$input double V[2];
$input struct { _Bool flag; int low : 3; unsigned high : 4; _Bool other; } P;
$input char C;
int main(void) { $assert(V[0] + 3 * V[1] == 0 && P.flag && P.low == -2 && P.high < 16 && P.other <= 1 && C == 'A'); }

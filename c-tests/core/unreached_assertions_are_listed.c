// expect: verified
// message: no execution reaches 3 assertions
#include <assert.h>
#include <symrs.h>

$input unsigned N;
void never_called(void) { $assert(0); }
int main(void) {
  assert(N + 1 != N);
  if (N % 2 > 1) {
    assert(N);
    $assert(N);
  }
}

// expect: verified
// paths: 1
// One store and one load at unknown places are one small formula.
#include <symrs.h>

$input unsigned PUT, GET;

int marked[100000];

int main(void) {
  $assume(PUT < 100000 && GET < 100000);
  marked[PUT] = 1;
  $assert(marked[GET] == (PUT == GET));
}

// expect: violated assertion
// message: GET = 17777
#include <symrs.h>

$input unsigned PUT, GET;

int marked[20000];

int main(void) {
  $assume(PUT < 20000 && GET < 20000);
  marked[PUT] = 1;
  marked[17777] = 0;
  $assert(marked[GET] == (PUT == GET)); // here
}

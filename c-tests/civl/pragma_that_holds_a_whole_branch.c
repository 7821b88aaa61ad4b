// expect: violated assertion
int main(void) {
  int x = 1;
  if (x) {
#pragma CIVL if (x) $assert(x == 2); // here
  }
}

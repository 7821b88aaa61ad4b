// expect: violated use-after-free
// clang: -O0 -g
int main(void) {
  int *p;
  {
    int x = 1;
    p = &x;
  }
  return *p; // here
}

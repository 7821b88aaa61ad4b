// expect: violated use-after-free
// clang: -O0 -g
int main(void) {
  int *last = 0, sum = 0;
  for (int i = 0; i < 2; i++) {
    if (last) sum += *last; // here
    last = &(int){i};
  }
}

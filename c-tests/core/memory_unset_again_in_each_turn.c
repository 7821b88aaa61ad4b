// expect: violated uninitialized
// clang: -O0
int main(void) {
  int total = 0;
  for (int i = 0; i < 2; i++) {
    int step;
    if (i == 0) step = 1;
    total += step; // here
  }
}

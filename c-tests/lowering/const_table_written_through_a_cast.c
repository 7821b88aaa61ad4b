// expect: violated const-write
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
int main(void) {
  const int table[3] = {1, 2, 3};
  ((int *)table)[1] = 4; // here
}

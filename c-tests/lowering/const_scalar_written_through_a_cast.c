// expect: violated const-write
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
int main(void) {
  const int n = 3;
  *(int *)&n = 4; // here
  return n;
}

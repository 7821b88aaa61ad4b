// expect: violated const-write
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
static void scale(double *x) {
  x[1] *= 2; // here
}

int main(int count, char **words) {
  const double x[2][2] = {{count, 2}, {3, count}};
  scale((double *)x);
}

// expect: verified
// clang: -std=gnu89
void __VERIFIER_assume(long);

int main(void) {
  long n;
  klee_make_symbolic(&n, sizeof n, "n");
  klee_assume(n >= 0);
  __VERIFIER_assume(n);
  return 1 / (n + 0.0) > 1;
}

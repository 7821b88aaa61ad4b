// expect: violated assertion
void __VERIFIER_assume(long), reach_error(void);
long __VERIFIER_nondet_long(void);

int main(void) {
  long n = __VERIFIER_nondet_long();
  __VERIFIER_assume(n);
  if (n == 1L << 32) reach_error(); // here
}

// What KLEE's own header declares, and what its `klee_assert` expands to.
// expect: violated assertion
// clang: -O0
// clang: -O2
void klee_make_symbolic(void *, unsigned long, const char *);
void klee_assume(unsigned long);
void klee_prefer_cex(void *, unsigned long);
_Noreturn void __assert_fail(const char *, const char *, unsigned, const char *);

int main(void) {
  unsigned char text[3];
  klee_make_symbolic(text, sizeof text, "text");
  klee_prefer_cex(text, text[0] < 128);
  klee_assume(text[0] == 'a');
  if (text[0] + text[2] == 300) __assert_fail("text[0] + text[2] != 300", __FILE__, __LINE__, __func__); // here
}

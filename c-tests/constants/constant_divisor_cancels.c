// expect: violated division-by-zero
// With rounding, the divisor is not zero.
int main(void) {
  const double gap = 0.1 + 0.2 - 0.3;
  return 1 / gap > 0; // here
}

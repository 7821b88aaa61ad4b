// expect: violated division-by-zero
int main(void) {
  double unset = 0.0 / 0.0; // here
  return unset > 0;
}

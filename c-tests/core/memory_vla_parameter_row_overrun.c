// expect: violated out-of-bounds
static double corner(long n, double m[n][n][n]) { return m[0][n][0]; } // here
int main(void) {
  double m[2][2][2] = {0};
  return corner(2, m) > 0;
}

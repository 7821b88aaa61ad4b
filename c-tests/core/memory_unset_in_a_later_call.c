// expect: violated uninitialized
// clang: -O0
static int pick(int set) {
  int x;
  if (set) x = 1;
  return x + 1; // here
}
int main(void) {
  for (int set = 1; set >= 0; set--) pick(set);
}

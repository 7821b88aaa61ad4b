// expect: violated out-of-bounds
_Atomic int counts[2][2];

int main(void) {
  int column = 2;
  counts[0][column]++; // here
}

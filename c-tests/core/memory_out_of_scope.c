// expect: violated use-after-free
// message: its life ended here
int main(void) {
  int *p;
  {
    int inner = 1;
    p = &inner;
  }
  return *p; // here
}

// expect: verified
// args: --check non-termination
int count[1];
int main(void) {
  while (*count < 100) ++*count;
}

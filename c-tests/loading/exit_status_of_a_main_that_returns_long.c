// expect: violated exit-status
// args: --check exit-status
long main(void) {
  return 2; // here
}

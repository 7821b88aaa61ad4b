// expect: incomplete unsupported
// message: a constant expression
int main(void) { int unused = 1 << 40; }

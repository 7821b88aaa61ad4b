// expect: incomplete unsupported
// message: llvm.frameaddress
int main(void) { return __builtin_frame_address(0) == 0; }

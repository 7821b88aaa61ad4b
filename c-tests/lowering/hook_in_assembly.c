// expect: incomplete unsupported
void set_up(void) {}
__asm__(".section .init_array, \"aw\"\n.quad set_up\n.text");

int main(void) {}

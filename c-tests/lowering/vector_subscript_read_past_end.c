// expect: violated out-of-bounds
// message: index -1 is outside
typedef int four __attribute__((vector_size(16)));

int main(void) {
  four v = {0};
  int i = -1;
  int unused = v[i]; // here
}

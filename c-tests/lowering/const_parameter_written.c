// expect: violated const-write
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
struct big {
  long x[4];
};

static void change(const struct big copy) {
  ((struct big *)&copy)->x[0] = 1; // here
}

int main(void) { change((struct big){{0}}); }

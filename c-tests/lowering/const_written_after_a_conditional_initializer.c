// expect: violated const-write
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
struct row {
  double entries[4];
};

static struct row unit(double size) { return (struct row){{size}}; }

int main(int count, char **arguments) {
  const struct row row = count > 1 ? unit(1) : count ? (struct row){{2, count}} : unit(3);
  ((double *)row.entries)[1] = 5; // here
}
